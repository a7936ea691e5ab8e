within PFDroop.Phasor;
model Bus "Bus bar that names a node of the grid"
  extends Icons.Bus;
  Interfaces.PhasorPin pin "Terminal of everything at the bus"
    annotation (Placement(transformation(extent={{-10,-10},{10,10}})));
  Types.PerUnit V=sqrt(pin.vr^2 + pin.vi^2) "Magnitude of the voltage";
  Types.Angle angle=atan2(pin.vi, pin.vr) "Angle of the voltage from the system's reference";
equation
  pin.ir = 0;
  pin.ii = 0;
  annotation (
    defaultComponentName="bus",
    Documentation(info="<html>
<p>Draws no current and changes no result. It shows the voltage.</p>
</html>"));
end Bus;
