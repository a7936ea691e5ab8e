within PFDroop;
package Phasor "Lossy AC network at nominal frequency, with reactive power"
  extends Icons.GridPackage;
  annotation (
    Documentation(info="<html>
<p>Voltages and currents are complex numbers, and the network follows them at once. Use it for
losses, voltages and reactive power, and to connect to OpenIPSL.</p>
</html>"));
end Phasor;
