within PFDroop.Phasor;
model Transformer "Transformer with an off-nominal ratio"
  extends Icons.Transformer;
  parameter Types.PerUnit r=0 "Series resistance, on the system base"
    annotation (Dialog(group="Transformer"));
  parameter Types.PerUnit x "Series reactance, on the system base"
    annotation (Dialog(group="Transformer"));
  parameter Types.PerUnit ratio=1 "Turns ratio at pinA, over the nominal one"
    annotation (Dialog(group="Transformer"));
  parameter Types.Angle shift=0 "Phase shift at pinA, by which the voltage is delayed"
    annotation (Dialog(group="Transformer"));
  parameter Types.PerUnit b=0 "Charging susceptance, half on each side of the impedance"
    annotation (Dialog(group="Transformer"));
  Real closed=1 "1 in service, 0 while its breakers are open"
    annotation (Dialog(group="Changes in a run"));
  Interfaces.PhasorPin pinA "One end"
    annotation (Placement(transformation(extent={{-110,-10},{-90,10}})));
  Interfaces.PhasorPin pinB "The other end"
    annotation (Placement(transformation(extent={{90,-10},{110,10}})));
  Types.PerUnit i[2] "Current through the series impedance, towards pinB";
protected
  final parameter Types.PerUnit turn[2, 2]=
    {{cos(shift), sin(shift)}, {-sin(shift), cos(shift)}}/ratio
    "From the voltage at pinA to that behind the ideal transformer";
  Types.PerUnit vA[2]=turn*{pinA.vr, pinA.vi} "Voltage behind the ideal transformer";
  Types.PerUnit vB[2]={pinB.vr, pinB.vi} "Voltage at pinB";
equation
  closed*(vA - vB) = r*i + x*(Types.J*i);
  {pinA.ir, pinA.ii} = (i + closed*b/2*(Types.J*vA))*turn;
  {pinB.ir, pinB.ii} = -i + closed*b/2*(Types.J*vB);
  assert(abs(x) > 0 and ratio > 0, "x must not be 0, and ratio must be positive");
  annotation (
    defaultComponentName="transformer",
    Documentation(info="<html>
<p>An ideal transformer at <code>pinA</code>, then the leakage impedance. There is no magnetising current.</p>
<p>To switch it, bind <code>closed</code> to a signal that is 1 or 0.</p>
</html>"));
end Transformer;
