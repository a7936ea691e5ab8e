within PFDroop.Examples;
model IEEE9 "The IEEE 9-bus system with three converters and a rising load"
  inner PFDroop.System system(SBase=100, fNominal=50, dOmegaFrame=vsc1.dOmega);
  Reduced.Converter vsc1(SRated=100,
    controller(PSet=0.25, droop=0.0417, PMin=0.2, PMax=1.1, k=40.95, rho=1.02));
  Reduced.Converter vsc2(SRated=100, thetaStart=0.094301280386,
    controller(PSet=0.875, droop=0.0938, PMin=0.2, PMax=1.1, k=40.95, rho=1.02));
  Reduced.Converter vsc3(SRated=100, thetaStart=0.0674268752395,
    controller(PSet=0.55, droop=0.06, PMin=0.2, PMax=1.1, k=40.95, rho=1.02));
  Reduced.Line line14(x=0.0576);
  Reduced.Line line45(x=0.092);
  Reduced.Line line56(x=0.17);
  Reduced.Line line36(x=0.0586);
  Reduced.Line line67(x=0.1008);
  Reduced.Line line78(x=0.072);
  Reduced.Line line82(x=0.0625);
  Reduced.Line line89(x=0.161);
  Reduced.Line line94(x=0.085);
  Reduced.Load load5(P=75);
  Reduced.Load load7(P=75);
  Reduced.Load load9(P=75);
  Reduced.VariableLoad stepLoad;
  Sources.Steps steps(nSteps=5, stepTime={5, 35, 65, 95, 125}, height={{30}, {30}, {15}, {27}, {2.9}});
equation
  connect(vsc1.pin, line14.pinA);
  connect(vsc2.pin, line82.pinB);
  connect(vsc3.pin, line36.pinA);
  connect(line14.pinB, line45.pinA);
  connect(line14.pinB, line94.pinB);
  connect(line45.pinB, line56.pinA);
  connect(line45.pinB, load5.pin);
  connect(line56.pinB, line36.pinB);
  connect(line56.pinB, line67.pinA);
  connect(line67.pinB, line78.pinA);
  connect(line67.pinB, load7.pin);
  connect(line67.pinB, stepLoad.pin);
  connect(line78.pinB, line82.pinA);
  connect(line78.pinB, line89.pinA);
  connect(line89.pinB, line94.pinA);
  connect(line89.pinB, load9.pin);
  connect(steps.y[1], stepLoad.P);
  annotation (experiment(StopTime=155, Interval=0.01, Tolerance=1e-8));
end IEEE9;
