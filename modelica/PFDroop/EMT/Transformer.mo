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
  parameter Types.Angle shift=0 "Phase shift at pinA, by which the voltage is delayed"
    annotation (Dialog(group="Transformer"));
  parameter Types.PerUnit b=0 "Charging susceptance, half on each side of the impedance"
    annotation (Dialog(group="Transformer"));
  parameter Types.PerUnit iStart[2]={0, 0} "Start value of i"
    annotation (Dialog(group="Start values"));
  Real closed=1 "1 in service, 0 while its breakers are open"
    annotation (Dialog(group="Changes in a run"));
  Interfaces.DqPin pinA "One end"
    annotation (Placement(transformation(extent={{-110,-10},{-90,10}})));
  Interfaces.DqPin pinB "The other end"
    annotation (Placement(transformation(extent={{90,-10},{110,10}})));
  Types.PerUnit i[2](start=iStart, each fixed=true) "Current out of pinB";
protected
  final parameter Types.PerUnit turn[2, 2]=
    {{cos(shift), sin(shift)}, {-sin(shift), cos(shift)}}/ratio
    "From the voltage at pinA to that behind the ideal transformer";
  final parameter Types.AngularFrequency omega0=2*Types.pi*system.fNominal "Nominal frequency";
  Types.PerUnit speed=1 + system.dOmegaFrame/omega0 "Frequency of the system's frame";
equation
  der(i) = omega0*(closed*((turn*pinA.v - pinB.v - r*i)/x - speed*(Types.J*i)) - (1 - closed)*i);
  pinA.i = i*turn;
  pinB.i = -i;
  pinA.b = closed*b/(2*ratio^2);
  pinB.b = closed*b/2;
  assert(x > 0 and ratio > 0, "x and ratio must be positive");
  annotation (
    defaultComponentName="transformer",
    Documentation(info="<html>
<p>An ideal transformer at <code>pinA</code>, then the leakage resistance and inductance. There is no
magnetising current.</p>
<p>To switch it, bind <code>closed</code> to a signal that is 1 or 0. An interrupted current dies
away at the rate <code>omega0</code>.</p>
</html>"));
end Transformer;
