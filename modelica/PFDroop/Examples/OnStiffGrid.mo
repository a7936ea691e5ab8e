within PFDroop.Examples;
model OnStiffGrid "A solar plant that rests on its limit against a stiff grid"
  inner PFDroop.System system(SBase=100, fNominal=50);
  Reduced.Converter solar(SRated=100, xCoupling=0.15, thetaStart=0.2025,
    controller(PSet=0.9, droop=0.05, PMin=0, PMax=0.75, k=40.95, rho=1.02, lambdaUStart=0.0575383269888));
  Reduced.StiffGrid grid(x=0.2);
  Reduced.VariableLoad load;
  Sources.Step step(offset=30, height=20, startTime=2);
equation
  connect(solar.pin, grid.pin);
  connect(load.pin, grid.pin);
  connect(step.y, load.P);
  annotation (experiment(StopTime=12, Interval=0.01, Tolerance=1e-8));
end OnStiffGrid;
