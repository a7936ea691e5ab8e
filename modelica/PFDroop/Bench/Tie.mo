within PFDroop.Bench;
model Tie "Series impedance that changes, and can open"
  extends Icons.Line;
  parameter Types.PerUnit rOverX=0.1 "Resistance divided by reactance"
    annotation (Dialog(group="Line"));
  Interfaces.RealInput strength(unit="1") "One over the impedance's magnitude, on the system base"
    annotation (Placement(transformation(extent={{-20,-20},{20,20}}, rotation=90, origin={0,-60})));
  Interfaces.PhasorPin pinA "One end"
    annotation (Placement(transformation(extent={{-110,-10},{-90,10}})));
  Interfaces.PhasorPin pinB "The other end"
    annotation (Placement(transformation(extent={{90,-10},{110,10}})));
  Types.PerUnit v[2]={pinA.vr - pinB.vr, pinA.vi - pinB.vi} "Voltage from pinA to pinB";
  Types.PerUnit i[2] "Current from pinA to pinB";
equation
  i = strength*(rOverX*v - Types.J*v)/sqrt(1 + rOverX^2);
  {pinA.ir, pinA.ii} = i;
  {pinB.ir, pinB.ii} = -i;
  assert(rOverX >= 0, "rOverX must not be negative");
  annotation (
    defaultComponentName="tie",
    Icon(graphics={
      Line(points={{-40,-40},{40,40},{22,36},{40,40},{36,22}}, color={176,92,0})}),
    Documentation(info="<html>
<p>In front of a <a href=\"modelica://PFDroop.Bench.Source\">Source</a>, <code>strength</code> is the
short-circuit ratio for a unit whose rating is the system base. At 0 the tie is open.</p>
</html>"));
end Tie;
