within PFDroop.EMT;
model Transformer "Transformer with an off-nominal ratio"
  extends Icons.Transformer;
  outer PFDroop.System system "Base values and angle reference";
  parameter Types.PerUnit r=0 "Series resistance, on the system base"
    annotation (Dialog(group="Transformer"));
  parameter Types.PerUnit x "Series reactance, on the system base"
    annotation (Dialog(group="Transformer"));
  parameter Types.PerUnit ratio=1 "Turns ratio at pinA, over the nominal one"
    annotation (Dialog(group="Transformer"));
  parameter Types.PerUnit iStart[2]={0, 0} "Start value of i"
    annotation (Dialog(group="Start values"));
  Interfaces.DqPin pinA "One end"
    annotation (Placement(transformation(extent={{-110,-10},{-90,10}})));
  Interfaces.DqPin pinB "The other end"
    annotation (Placement(transformation(extent={{90,-10},{110,10}})));
  Types.PerUnit i[2](start=iStart, each fixed=true) "Current out of pinB";
protected
  final parameter Types.AngularFrequency omega0=2*Types.pi*system.fNominal "Nominal frequency";
  Types.PerUnit speed=1 + system.dOmegaFrame/omega0 "Frequency of the system's frame";
equation
  der(i) = omega0*((pinA.v/ratio - pinB.v - r*i)/x - speed*(Types.J*i));
  pinA.i = i/ratio;
  pinB.i = -i;
  pinA.b = 0;
  pinB.b = 0;
  assert(x > 0 and ratio > 0, "x and ratio must be positive");
  annotation (
    defaultComponentName="transformer",
    Documentation(info="<html>
<p>An ideal transformer at <code>pinA</code>, then the leakage resistance and inductance. There is no
magnetising current and no phase shift.</p>
</html>"));
end Transformer;
