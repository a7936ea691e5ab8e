within PFDroop.Phasor;
model Transformer "Transformer with an off-nominal ratio"
  extends Icons.Transformer;
  parameter Types.PerUnit r=0 "Series resistance, on the system base"
    annotation (Dialog(group="Transformer"));
  parameter Types.PerUnit x "Series reactance, on the system base"
    annotation (Dialog(group="Transformer"));
  parameter Types.PerUnit ratio=1 "Turns ratio at pinA, over the nominal one"
    annotation (Dialog(group="Transformer"));
  Interfaces.PhasorPin pinA "One end"
    annotation (Placement(transformation(extent={{-110,-10},{-90,10}})));
  Interfaces.PhasorPin pinB "The other end"
    annotation (Placement(transformation(extent={{90,-10},{110,10}})));
  Types.PerUnit i[2]=-{pinB.ir, pinB.ii} "Current out of pinB";
equation
  {pinA.vr, pinA.vi}/ratio - {pinB.vr, pinB.vi} = r*i + x*(Types.J*i);
  {pinA.ir, pinA.ii} = i/ratio;
  assert(x > 0 and ratio > 0, "x and ratio must be positive");
  annotation (
    defaultComponentName="transformer",
    Documentation(info="<html>
<p>An ideal transformer at <code>pinA</code>, then the leakage impedance. There is no magnetising current.</p>
</html>"));
end Transformer;
