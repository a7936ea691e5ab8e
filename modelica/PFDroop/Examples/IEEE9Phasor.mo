within PFDroop.Examples;
model IEEE9Phasor "The IEEE 9-bus case on a lossy AC network"
  extends Icons.Example;
  inner PFDroop.System system(SBase=100, fNominal=50,
    dOmegaFrame=(vsc1.dOmega + vsc2.dOmega + vsc3.dOmega)/3) "Bases and angle reference"
    annotation (Placement(transformation(extent={{-50,30},{-30,50}})));
  Phasor.Converter vsc1(SRated=100, VSet=1.025, VStart=1.02112971301, PStart=53.2347569092,
    QStart=7.74057398975,
    controller(PSet=0.25, droop=0.0417, PMin=0.2, PMax=1.1, k=40.95, rho=1.02))
    "Converter at bus 1"
    annotation (Placement(transformation(extent={{-50,-10},{-30,10}})));
  Phasor.Converter vsc2(SRated=100, VSet=1.025, VStart=1.02482139274,
    angleStart=0.0918337697764, PStart=100.052125406, QStart=0.357214514669,
    controller(PSet=0.875, droop=0.0938, PMin=0.2, PMax=1.1, k=40.95, rho=1.02))
    "Converter at bus 2"
    annotation (Placement(transformation(extent={{378,-130},{358,-110}})));
  Phasor.Converter vsc3(SRated=100, VSet=1.025, VStart=1.02825344482,
    angleStart=0.0638792043981, PStart=74.6231560519, QStart=-6.5068896456,
    controller(PSet=0.55, droop=0.06, PMin=0.2, PMax=1.1, k=40.95, rho=1.02))
    "Converter at bus 3"
    annotation (Placement(transformation(extent={{378,-10},{358,10}})));
  Phasor.Bus bus1 "Bus 1"
    annotation (Placement(transformation(extent={{-10,-10},{10,10}})));
  Phasor.Bus bus2 "Bus 2"
    annotation (Placement(transformation(extent={{318,-130},{338,-110}})));
  Phasor.Bus bus3 "Bus 3"
    annotation (Placement(transformation(extent={{318,-10},{338,10}})));
  Phasor.Bus bus4 "Bus 4"
    annotation (Placement(transformation(extent={{70,-10},{90,10}})));
  Phasor.Bus bus5 "Bus 5"
    annotation (Placement(transformation(extent={{158,-10},{178,10}})));
  Phasor.Bus bus6 "Bus 6"
    annotation (Placement(transformation(extent={{238,-10},{258,10}})));
  Phasor.Bus bus7 "Bus 7"
    annotation (Placement(transformation(extent={{318,-50},{338,-30}})));
  Phasor.Bus bus8 "Bus 8"
    annotation (Placement(transformation(extent={{238,-90},{258,-70}})));
  Phasor.Bus bus9 "Bus 9"
    annotation (Placement(transformation(extent={{158,-90},{178,-70}})));
  Phasor.Transformer transformer14(r=0.002718, x=0.07656) "Transformer from bus 1 to bus 4"
    annotation (Placement(transformation(extent={{30,-10},{50,10}})));
  Phasor.Line line45(r=0.017, x=0.092, b=0.158) "Line from bus 4 to bus 5"
    annotation (Placement(transformation(extent={{110,-10},{130,10}})));
  Phasor.Line line56(r=0.039, x=0.17, b=0.358) "Line from bus 5 to bus 6"
    annotation (Placement(transformation(extent={{198,-10},{218,10}})));
  Phasor.Transformer transformer36(r=0.002718, x=0.07656) "Transformer from bus 3 to bus 6"
    annotation (Placement(transformation(extent={{298,-10},{278,10}})));
  Phasor.Line line67(r=0.0119, x=0.1008, b=0.209) "Line from bus 6 to bus 7"
    annotation (Placement(transformation(extent={{278,-50},{298,-30}})));
  Phasor.Line line78(r=0.0085, x=0.072, b=0.149) "Line from bus 7 to bus 8"
    annotation (Placement(transformation(extent={{298,-90},{278,-70}})));
  Phasor.Transformer transformer82(r=0.002718, x=0.07656) "Transformer from bus 8 to bus 2"
    annotation (Placement(transformation(extent={{278,-130},{298,-110}})));
  Phasor.Line line89(r=0.032, x=0.161, b=0.306) "Line from bus 8 to bus 9"
    annotation (Placement(transformation(extent={{218,-90},{198,-70}})));
  Phasor.Line line94(r=0.01, x=0.085, b=0.176) "Line from bus 9 to bus 4"
    annotation (Placement(transformation(extent={{130,-50},{110,-30}})));
  Phasor.ImpedanceLoad load5(P=74.1, Q=30) "Load at bus 5"
    annotation (Placement(transformation(extent={{198,-60},{218,-40}})));
  Phasor.ImpedanceLoad load7(P=74.1, Q=35) "Load at bus 7"
    annotation (Placement(transformation(extent={{358,-60},{378,-40}})));
  Phasor.ImpedanceLoad load9(P=74.1, Q=50) "Load at bus 9"
    annotation (Placement(transformation(extent={{198,-140},{218,-120}})));
  Phasor.VariableLoad stepLoad(VStart=1.01645826503, angleStart=-0.0148557924152)
    "Added load at bus 7"
    annotation (Placement(transformation(extent={{378,-100},{358,-80}})));
  Sources.Steps steps(nSteps=5, stepTime={5, 35, 65, 95, 125},
    height={{30}, {30}, {15}, {27}, {2.9}}) "Added load in MW"
    annotation (Placement(transformation(extent={{414,-100},{394,-80}})));
equation
  connect(vsc1.pin, bus1.pin)
    annotation (Line(points={{-30,0},{0,0}}, color={0,112,120}));
  connect(vsc2.pin, bus2.pin)
    annotation (Line(points={{358,-120},{328,-120}}, color={0,112,120}));
  connect(vsc3.pin, bus3.pin)
    annotation (Line(points={{358,0},{328,0}}, color={0,112,120}));
  connect(transformer14.pinA, bus1.pin)
    annotation (Line(points={{30,0},{0,0}}, color={0,112,120}));
  connect(transformer14.pinB, bus4.pin)
    annotation (Line(points={{50,0},{80,0}}, color={0,112,120}));
  connect(line45.pinA, bus4.pin)
    annotation (Line(points={{110,0},{80,0}}, color={0,112,120}));
  connect(line45.pinB, bus5.pin)
    annotation (Line(points={{130,0},{168,0}}, color={0,112,120}));
  connect(line56.pinA, bus5.pin)
    annotation (Line(points={{198,0},{168,0}}, color={0,112,120}));
  connect(line56.pinB, bus6.pin)
    annotation (Line(points={{218,0},{248,0}}, color={0,112,120}));
  connect(transformer36.pinA, bus3.pin)
    annotation (Line(points={{298,0},{328,0}}, color={0,112,120}));
  connect(transformer36.pinB, bus6.pin)
    annotation (Line(points={{278,0},{248,0}}, color={0,112,120}));
  connect(line67.pinA, bus6.pin)
    annotation (Line(points={{278,-40},{248,-40},{248,0}}, color={0,112,120}));
  connect(line67.pinB, bus7.pin)
    annotation (Line(points={{298,-40},{328,-40}}, color={0,112,120}));
  connect(line78.pinA, bus7.pin)
    annotation (Line(points={{298,-80},{328,-80},{328,-40}}, color={0,112,120}));
  connect(line78.pinB, bus8.pin)
    annotation (Line(points={{278,-80},{248,-80}}, color={0,112,120}));
  connect(transformer82.pinA, bus8.pin)
    annotation (Line(points={{278,-120},{248,-120},{248,-80}}, color={0,112,120}));
  connect(transformer82.pinB, bus2.pin)
    annotation (Line(points={{298,-120},{328,-120}}, color={0,112,120}));
  connect(line89.pinA, bus8.pin)
    annotation (Line(points={{218,-80},{248,-80}}, color={0,112,120}));
  connect(line89.pinB, bus9.pin)
    annotation (Line(points={{198,-80},{168,-80}}, color={0,112,120}));
  connect(line94.pinA, bus9.pin)
    annotation (Line(points={{130,-40},{144,-40},{144,-80},{168,-80}}, color={0,112,120}));
  connect(line94.pinB, bus4.pin)
    annotation (Line(points={{110,-40},{80,-40},{80,0}}, color={0,112,120}));
  connect(load5.pin, bus5.pin)
    annotation (Line(points={{208,-40},{168,-40},{168,0}}, color={0,112,120}));
  connect(load7.pin, bus7.pin)
    annotation (Line(points={{368,-40},{328,-40}}, color={0,112,120}));
  connect(load9.pin, bus9.pin)
    annotation (Line(points={{208,-120},{168,-120},{168,-80}}, color={0,112,120}));
  connect(stepLoad.pin, bus7.pin)
    annotation (Line(points={{368,-80},{328,-80},{328,-40}}, color={0,112,120}));
  connect(steps.y[1], stepLoad.P)
    annotation (Line(points={{392,-90},{380,-90}}, color={176,92,0}));
  annotation (
    experiment(StopTime=155, Interval=0.01, Tolerance=1e-9),
    Diagram(coordinateSystem(extent={{-70,-160},{434,70}}), graphics={
      Rectangle(extent={{79,-50},{81,0}}, lineColor={0,112,120},
        fillColor={0,112,120}, fillPattern=FillPattern.Solid),
      Rectangle(extent={{167,-50},{169,0}}, lineColor={0,112,120},
        fillColor={0,112,120}, fillPattern=FillPattern.Solid),
      Rectangle(extent={{167,-130},{169,-80}}, lineColor={0,112,120},
        fillColor={0,112,120}, fillPattern=FillPattern.Solid),
      Rectangle(extent={{247,-50},{249,0}}, lineColor={0,112,120},
        fillColor={0,112,120}, fillPattern=FillPattern.Solid),
      Rectangle(extent={{247,-130},{249,-80}}, lineColor={0,112,120},
        fillColor={0,112,120}, fillPattern=FillPattern.Solid),
      Rectangle(extent={{327,-90},{329,-40}}, lineColor={0,112,120},
        fillColor={0,112,120}, fillPattern=FillPattern.Solid)}),
    Documentation(info="<html>
<p>The case of <a href=\"modelica://PFDroop.Examples.IEEE9\">IEEE9</a> on a lossy AC network. The
three impedance loads are trimmed from 75 to 74.1 MW for the losses, so that the same units are
limited at each level. The load profile is our reconstruction.</p>
<p>Besides <code>P</code> and <code>f</code>, plot each converter's <code>Q</code> and each bus's
<code>V</code>.</p>
</html>"));
end IEEE9Phasor;
