within PFDroop.Bench;
model Source "Source of 1 pu whose frequency ramps and whose phase jumps"
  extends Icons.StiffGrid;
  input Types.AngularFrequency dOmegaFrame=0 "Speed of the system's angle reference above nominal"
    annotation (Dialog(group="Angle reference"));
  Interfaces.RealInput ramp(unit="rad/s2") "Rate of change of the frequency"
    annotation (Placement(transformation(extent={{140,20},{100,60}})));
  Interfaces.RealInput phase(unit="rad") "Advance of the voltage's angle"
    annotation (Placement(transformation(extent={{140,-60},{100,-20}})));
  Interfaces.PhasorPin pin "Terminal"
    annotation (Placement(transformation(extent={{-110,-10},{-90,10}})));
  Types.AngularFrequency dOmega(start=0, fixed=true) "Frequency above nominal";
  Types.Angle turned(start=0, fixed=true) "Angle from the system's reference, without phase";
  Types.Angle theta=turned + phase "Angle from the system's reference";
equation
  der(dOmega) = ramp;
  der(turned) = dOmega - dOmegaFrame;
  pin.vr = cos(theta);
  pin.vi = sin(theta);
  annotation (
    defaultComponentName="source",
    Documentation(info="<html>
<p>A source of unlimited power that starts at nominal frequency. Both inputs may jump. Bind
<code>dOmegaFrame</code> to that of <a href=\"modelica://PFDroop.System\">System</a>. A <a
href=\"modelica://PFDroop.Bench.Tie\">Tie</a> gives it an impedance.</p>
</html>"));
end Source;
