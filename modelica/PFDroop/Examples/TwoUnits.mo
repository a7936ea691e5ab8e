within PFDroop.Examples;
model TwoUnits "A battery takes the load that a solar plant cannot"
  inner PFDroop.System system(SBase=100, fNominal=50, dOmegaFrame=bess.dOmega);
  Reduced.Converter bess(SRated=100,
    controller(PSet=0.5, droop=0.05, PMin=-1, PMax=1, k=40.95, rho=1.02));
  Reduced.Converter solar(SRated=80, thetaStart=-0.05,
    controller(PSet=0.875, droop=0.04, PMin=0, PMax=0.9375, k=40.95, rho=1.02));
  Reduced.Line line(x=0.1);
  Reduced.VariableLoad load;
  Sources.Step step(offset=120, height=30, startTime=5);
equation
  connect(bess.pin, line.pinA);
  connect(line.pinB, solar.pin);
  connect(load.pin, solar.pin);
  connect(step.y, load.P);
  annotation (experiment(StopTime=30, Interval=0.01, Tolerance=1e-8));
end TwoUnits;
