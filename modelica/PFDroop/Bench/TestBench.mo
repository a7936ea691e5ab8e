within PFDroop.Bench;
model TestBench "One unit under outside control, with a grid, a neighbour and a load"
  extends Icons.Example;
  parameter Types.Frequency nominalFrequency=50 "Nominal frequency"
    annotation (Dialog(group="Bench"));
  parameter Types.PerUnit unitReactance=0.15 "Coupling reactance of the unit, on its rating"
    annotation (Dialog(group="Bench"));
  parameter Types.ApparentPower neighbourSize=2 "Rating of the neighbour; the unit's is 1"
    annotation (Dialog(group="Bench"));
  parameter Types.PerUnit neighbourDroop=0.05 "Droop of the neighbour"
    annotation (Dialog(group="Bench"));
  parameter Types.PerUnit neighbourSetPoint=0 "Set point of the neighbour, on its rating"
    annotation (Dialog(group="Bench"));
  parameter Real startValue[5]={0, 0, 10, 0, 0}
    "Ramp, phase, strength of the grid, strength of the neighbour's tie, and load"
    annotation (Dialog(group="Programme"));
  parameter Types.Time changeTime[20]=fill(1.0, 20) "Time of each change"
    annotation (Dialog(group="Programme"));
  parameter Real change[20, 5]=fill(0.0, 20, 5) "What each change adds to the five signals"
    annotation (Dialog(group="Programme"));
  input Types.AngularFrequency dOmegaUnit(start=0) "The unit's frequency above nominal";
  output Types.PerUnit PUnit=unit.controller.P "The unit's power, on its rating";
  output Types.Frequency fUnit=unit.f "The unit's frequency";
  output Types.Frequency fGrid=nominalFrequency + source.dOmega/(2*Types.pi) "The grid's frequency";
  output Types.Angle loadAngle=unit.theta - source.theta "The unit's lead over the grid";
  inner PFDroop.System system(SBase=1, fNominal=nominalFrequency, dOmegaFrame=dOmegaUnit)
    "Bases and angle reference"
    annotation (Placement(transformation(extent={{-90,50},{-70,70}})));
  Phasor.Converter unit(SRated=1, xCoupling=unitReactance,
    redeclare PFDroop.Controls.External controller(dOmegaGiven=dOmegaUnit)) "Unit under test"
    annotation (Placement(transformation(extent={{-90,10},{-70,30}})));
  Phasor.Converter neighbour(SRated=neighbourSize, xCoupling=0.15,
    redeclare PFDroop.Controls.Droop controller(PSet=neighbourSetPoint, droop=neighbourDroop))
    "Unit with no limits"
    annotation (Placement(transformation(extent={{-90,-30},{-70,-10}})));
  Tie neighbourTie(rOverX=0) "Connects the neighbour, with no losses to share"
    annotation (Placement(transformation(extent={{-50,-30},{-30,-10}})));
  Tie gridTie "The grid's impedance"
    annotation (Placement(transformation(extent={{20,10},{40,30}})));
  Source source(dOmegaFrame=dOmegaUnit) "The grid's voltage"
    annotation (Placement(transformation(extent={{56,10},{76,30}})));
  Phasor.VariableLoad load "Local load"
    annotation (Placement(transformation(extent={{0,-50},{20,-30}})));
  Sources.Steps programme(n=5, nSteps=20, offset=startValue, stepTime=changeTime, height=change)
    "What the bench does, and when"
    annotation (Placement(transformation(extent={{-90,-80},{-70,-60}})));
protected
  constant Real rampBase(unit="rad/s2")=1 "Unit of the first signal";
  constant Types.ActivePower powerBase=1 "Unit of the fifth signal";
equation
  connect(unit.pin, gridTie.pinA)
    annotation (Line(points={{-70,20},{20,20}}, color={0,112,120}));
  connect(gridTie.pinB, source.pin)
    annotation (Line(points={{40,20},{56,20}}, color={0,112,120}));
  connect(neighbour.pin, neighbourTie.pinA)
    annotation (Line(points={{-70,-20},{-50,-20}}, color={0,112,120}));
  connect(neighbourTie.pinB, unit.pin)
    annotation (Line(points={{-30,-20},{-20,-20},{-20,20},{-70,20}}, color={0,112,120}));
  connect(load.pin, unit.pin)
    annotation (Line(points={{10,-30},{10,20},{-70,20}}, color={0,112,120}));
  // Not connected, because a tool may require one unit of all elements of programme.y.
  source.ramp = rampBase*programme.y[1];
  source.phase = programme.y[2];
  gridTie.strength = programme.y[3];
  neighbourTie.strength = programme.y[4];
  load.P = powerBase*programme.y[5];
  annotation (
    Documentation(info="<html>
<p>Give <code>PUnit</code> to a controller, and its frequency to <code>dOmegaUnit</code>. The unit's
rating and the system base are 1 MVA, so each power is also per unit.</p>
<p>The parameters alone make a test. Five signals start at <code>startValue</code>, and row
<code>i</code> of <code>change</code> is added to them at <code>changeTime[i]</code>:</p>
<ol>
<li>The rate of change of the grid's frequency, in rad/s&sup2;.</li>
<li>The grid's phase, in rad.</li>
<li>The grid's short-circuit ratio; 0 makes an island.</li>
<li>The strength of the neighbour's tie; 0 leaves the unit alone.</li>
<li>The constant-power load.</li>
</ol>
<p>The bench starts with no power flowing, not at rest. Let it settle before the first change.</p>
</html>"));
end TestBench;
