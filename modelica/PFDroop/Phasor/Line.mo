within PFDroop.Phasor;
model Line "Pi line"
  extends Icons.Line;
  parameter Types.PerUnit r=0 "Series resistance, on the system base"
    annotation (Dialog(group="Line"));
  parameter Types.PerUnit x "Series reactance, on the system base"
    annotation (Dialog(group="Line"));
  parameter Types.PerUnit b=0 "Charging susceptance of the whole line, on the system base"
    annotation (Dialog(group="Line"));
  Interfaces.PhasorPin pinA "One end"
    annotation (Placement(transformation(extent={{-110,-10},{-90,10}})));
  Interfaces.PhasorPin pinB "The other end"
    annotation (Placement(transformation(extent={{90,-10},{110,10}})));
  Types.PerUnit i[2] "Current through the series impedance, from pinA to pinB";
equation
  {pinA.vr - pinB.vr, pinA.vi - pinB.vi} = r*i + x*(Types.J*i);
  {pinA.ir, pinA.ii} = i + b/2*{-pinA.vi, pinA.vr};
  {pinB.ir, pinB.ii} = -i + b/2*{-pinB.vi, pinB.vr};
  assert(x > 0, "x must be positive");
  annotation (
    defaultComponentName="line",
    Icon(graphics={
      Text(extent={{-150,-58},{150,-28}}, textString="x=%x", textColor={130,138,150})}),
    Documentation(info="<html>
<p>A series impedance with half of <code>b</code> at each end, all at nominal frequency.</p>
</html>"));
end Line;
