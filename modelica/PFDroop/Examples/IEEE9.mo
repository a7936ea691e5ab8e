within PFDroop.Examples;
model IEEE9 "The IEEE 9-bus system with three converters and a rising load"
  extends Icons.Example;
  inner PFDroop.System system(SBase=100, fNominal=50, dOmegaFrame=vsc1.dOmega)
    "Bases and angle reference"
    annotation (Placement(transformation(extent={{-180,70},{-160,90}})));
  Reduced.Converter vsc1(SRated=100,
    controller(PSet=0.25, droop=0.0417, PMin=0.2, PMax=1.1, k=40.95, rho=1.02)) "Converter at bus 1"
    annotation (Placement(transformation(extent={{-180,-10},{-160,10}})));
  Reduced.Converter vsc2(SRated=100, thetaStart=0.094301280386,
    controller(PSet=0.875, droop=0.0938, PMin=0.2, PMax=1.1, k=40.95, rho=1.02))
    "Converter at bus 2"
    annotation (Placement(transformation(extent={{120,-90},{100,-70}})));
  Reduced.Converter vsc3(SRated=100, thetaStart=0.0674268752395,
    controller(PSet=0.55, droop=0.06, PMin=0.2, PMax=1.1, k=40.95, rho=1.02)) "Converter at bus 3"
    annotation (Placement(transformation(extent={{120,70},{100,90}})));
  Reduced.Line line14(x=0.0576) "Transformer from bus 1 to bus 4"
    annotation (Placement(transformation(extent={{-130,-10},{-110,10}})));
  Reduced.Line line45(x=0.092) "Line from bus 4 to bus 5"
    annotation (Placement(transformation(extent={{-80,70},{-60,90}})));
  Reduced.Line line56(x=0.17) "Line from bus 5 to bus 6"
    annotation (Placement(transformation(extent={{-20,70},{0,90}})));
  Reduced.Line line36(x=0.0586) "Transformer from bus 3 to bus 6"
    annotation (Placement(transformation(extent={{60,70},{40,90}})));
  Reduced.Line line67(x=0.1008) "Line from bus 6 to bus 7"
    annotation (Placement(transformation(extent={{40,20},{60,40}})));
  Reduced.Line line78(x=0.072) "Line from bus 7 to bus 8"
    annotation (Placement(transformation(extent={{60,-40},{40,-20}})));
  Reduced.Line line82(x=0.0625) "Transformer from bus 8 to bus 2"
    annotation (Placement(transformation(extent={{40,-90},{60,-70}})));
  Reduced.Line line89(x=0.161) "Line from bus 8 to bus 9"
    annotation (Placement(transformation(extent={{0,-90},{-20,-70}})));
  Reduced.Line line94(x=0.085) "Line from bus 9 to bus 4"
    annotation (Placement(transformation(extent={{-60,-90},{-80,-70}})));
  Reduced.Load load5(P=75) "Load at bus 5"
    annotation (Placement(transformation(extent={{-30,30},{-10,50}})));
  Reduced.Load load7(P=75) "Load at bus 7"
    annotation (Placement(transformation(extent={{170,-30},{190,-10}})));
  Reduced.Load load9(P=75) "Load at bus 9"
    annotation (Placement(transformation(extent={{-30,-130},{-10,-110}})));
  Reduced.VariableLoad stepLoad "Added load at bus 7"
    annotation (Placement(transformation(extent={{136,-30},{156,-10}})));
  Sources.Steps steps(nSteps=5, stepTime={5, 35, 65, 95, 125},
    height={{30}, {30}, {15}, {27}, {2.9}}) "Added load in MW"
    annotation (Placement(transformation(extent={{100,-30},{120,-10}})));
equation
  connect(vsc1.pin, line14.pinA)
    annotation (Line(points={{-160,0},{-130,0}}, color={0,112,120}));
  connect(vsc2.pin, line82.pinB)
    annotation (Line(points={{100,-80},{60,-80}}, color={0,112,120}));
  connect(vsc3.pin, line36.pinA)
    annotation (Line(points={{100,80},{60,80}}, color={0,112,120}));
  connect(line14.pinB, line45.pinA)
    annotation (Line(points={{-110,0},{-96,0},{-96,80},{-80,80}}, color={0,112,120}));
  connect(line14.pinB, line94.pinB)
    annotation (Line(points={{-110,0},{-96,0},{-96,-80},{-80,-80}}, color={0,112,120}));
  connect(line45.pinB, line56.pinA)
    annotation (Line(points={{-60,80},{-20,80}}, color={0,112,120}));
  connect(line45.pinB, load5.pin)
    annotation (Line(points={{-60,80},{-40,80},{-40,60},{-20,60},{-20,50}}, color={0,112,120}));
  connect(line56.pinB, line36.pinB)
    annotation (Line(points={{0,80},{40,80}}, color={0,112,120}));
  connect(line56.pinB, line67.pinA)
    annotation (Line(points={{0,80},{20,80},{20,30},{40,30}}, color={0,112,120}));
  connect(line67.pinB, line78.pinA)
    annotation (Line(points={{60,30},{80,30},{80,-30},{60,-30}}, color={0,112,120}));
  connect(line67.pinB, load7.pin)
    annotation (Line(points={{60,30},{80,30},{80,20},{180,20},{180,-10}}, color={0,112,120}));
  connect(line67.pinB, stepLoad.pin)
    annotation (Line(points={{60,30},{80,30},{80,6},{146,6},{146,-10}}, color={0,112,120}));
  connect(line78.pinB, line82.pinA)
    annotation (Line(points={{40,-30},{20,-30},{20,-80},{40,-80}}, color={0,112,120}));
  connect(line78.pinB, line89.pinA)
    annotation (Line(points={{40,-30},{20,-30},{20,-80},{0,-80}}, color={0,112,120}));
  connect(line89.pinB, line94.pinA)
    annotation (Line(points={{-20,-80},{-60,-80}}, color={0,112,120}));
  connect(line89.pinB, load9.pin)
    annotation (Line(points={{-20,-80},{-40,-80},{-40,-100},{-20,-100},{-20,-110}},
      color={0,112,120}));
  connect(steps.y[1], stepLoad.P)
    annotation (Line(points={{122,-20},{134,-20}}, color={176,92,0}));
  annotation (
    experiment(StopTime=155, Interval=0.01, Tolerance=1e-9),
    Diagram(coordinateSystem(extent={{-200,-140},{200,110}}), graphics={
      Rectangle(extent={{-145,-10},{-143,10}}, lineColor={0,112,120}, fillColor={0,112,120},
        fillPattern=FillPattern.Solid),
      Text(extent={{-154,12},{-134,17}}, textString="bus 1", textColor={0,112,120}),
      Rectangle(extent={{79,-90},{81,-70}}, lineColor={0,112,120}, fillColor={0,112,120},
        fillPattern=FillPattern.Solid),
      Text(extent={{70,-68},{90,-63}}, textString="bus 2", textColor={0,112,120}),
      Rectangle(extent={{79,70},{81,90}}, lineColor={0,112,120}, fillColor={0,112,120},
        fillPattern=FillPattern.Solid),
      Text(extent={{70,92},{90,97}}, textString="bus 3", textColor={0,112,120}),
      Rectangle(extent={{-97,-90},{-95,90}}, lineColor={0,112,120}, fillColor={0,112,120},
        fillPattern=FillPattern.Solid),
      Text(extent={{-106,92},{-86,97}}, textString="bus 4", textColor={0,112,120}),
      Rectangle(extent={{-41,54},{-39,90}}, lineColor={0,112,120}, fillColor={0,112,120},
        fillPattern=FillPattern.Solid),
      Text(extent={{-50,92},{-30,97}}, textString="bus 5", textColor={0,112,120}),
      Rectangle(extent={{19,22},{21,90}}, lineColor={0,112,120}, fillColor={0,112,120},
        fillPattern=FillPattern.Solid),
      Text(extent={{10,92},{30,97}}, textString="bus 6", textColor={0,112,120}),
      Rectangle(extent={{79,-38},{81,38}}, lineColor={0,112,120}, fillColor={0,112,120},
        fillPattern=FillPattern.Solid),
      Text(extent={{70,40},{90,45}}, textString="bus 7", textColor={0,112,120}),
      Rectangle(extent={{19,-90},{21,-22}}, lineColor={0,112,120}, fillColor={0,112,120},
        fillPattern=FillPattern.Solid),
      Text(extent={{10,-20},{30,-15}}, textString="bus 8", textColor={0,112,120}),
      Rectangle(extent={{-41,-106},{-39,-70}}, lineColor={0,112,120}, fillColor={0,112,120},
        fillPattern=FillPattern.Solid),
      Text(extent={{-50,-68},{-30,-63}}, textString="bus 9", textColor={0,112,120})}),
    Documentation(info="<html>
<p>The case of <a href=\"modelica://PFDroop.UsersGuide.References\">the paper</a> on the reduced
network. Each converter is rated 100 MVA and limited to 20 to 110 MW. Buses 5, 7 and 9 carry 75 MW
each, and the steps come at bus 7.</p>
<p><strong>The load profile is our reconstruction.</strong> The paper shows it only in a figure,
which we lack. Its text says that unit 2 is limited before 95 s, unit 3 after, and all three after
125 s. A load of exactly 330 MW would break the paper's own feasibility assumption, so the last
level is 329.9 MW. The units of the gains are
<a href=\"modelica://PFDroop.UsersGuide.Conventions\">our reading</a>.</p>
<p>The steady state of each level:</p>
<table border=\"1\" cellspacing=\"0\" cellpadding=\"3\">
<tr><th>From, s</th> <th>Load, MW</th> <th>Frequency, Hz</th> <th>vsc1.P, MW</th> <th>vsc2.P,
MW</th> <th>vsc3.P, MW</th></tr>
<tr><td>0</td><td>225</td><td>49.440</td><td>51.87</td><td>99.45</td><td>73.68</td></tr>
<tr><td>5</td><td>255</td><td>49.147</td><td>65.90</td><td>105.68</td><td>83.42</td></tr>
<tr><td>35</td><td>285</td><td>48.831</td><td>81.05</td><td>110</td><td>93.95</td></tr>
<tr><td>65</td><td>300</td><td>48.647</td><td>89.90</td><td>110</td><td>100.10</td></tr>
<tr><td>95</td><td>327</td><td>48.290</td><td>107</td><td>110</td><td>110</td></tr>
<tr><td>125</td><td>329.9</td><td>48.230</td><td>109.9</td><td>110</td><td>110</td></tr>
</table>
</html>"));
end IEEE9;
