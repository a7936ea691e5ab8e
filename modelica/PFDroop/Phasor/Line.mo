within PFDroop.Phasor;
model Line "Pi line"
  extends Icons.Line;
  parameter Types.PerUnit r=0 "Series resistance, on the system base"
    annotation (Dialog(group="Line"));
  parameter Types.PerUnit x "Series reactance, on the system base"
    annotation (Dialog(group="Line"));
  parameter Types.PerUnit b=0 "Charging susceptance of the whole line, on the system base"
    annotation (Dialog(group="Line"));
  Real closed=1 "1 in service, 0 while its breakers are open"
    annotation (Dialog(group="Changes in a run"));
  Interfaces.PhasorPin pinA "One end"
    annotation (Placement(transformation(extent={{-110,-10},{-90,10}})));
  Interfaces.PhasorPin pinB "The other end"
    annotation (Placement(transformation(extent={{90,-10},{110,10}})));
  Types.PerUnit i[2] "Current through the series impedance, from pinA to pinB";
equation
  closed*{pinA.vr - pinB.vr, pinA.vi - pinB.vi} = r*i + x*(Types.J*i);
  {pinA.ir, pinA.ii} = i + closed*b/2*{-pinA.vi, pinA.vr};
  {pinB.ir, pinB.ii} = -i + closed*b/2*{-pinB.vi, pinB.vr};
  assert(abs(x) > 0, "x must not be 0");
  annotation (
    defaultComponentName="line",
    Icon(graphics={
      Text(extent={{-150,-58},{150,-28}}, textString="x=%x", textColor={130,138,150})}),
    Documentation(info="<html>
<p>A series impedance with half of <code>b</code> at each end, all at nominal frequency.</p>
<p>To switch it, bind <code>closed</code> to a signal that is 1 or 0. Every bus must keep a path to a
source.</p>
</html>"));
end Line;
