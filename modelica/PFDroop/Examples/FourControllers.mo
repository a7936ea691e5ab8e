within PFDroop.Examples;
model FourControllers "The four controllers side by side, as a load rises and falls again"
  inner PFDroop.System system(SBase=100, fNominal=50, dOmegaFrame=projectionFree.dOmega);
  Reduced.Converter projectionFree(SRated=100, xCoupling=0.15,
    controller(PSet=0.5, droop=0.05, PMin=0, PMax=0.7, k=40.95, rho=1.02));
  Reduced.Converter projectionBased(SRated=100, xCoupling=0.15,
    redeclare Controls.ProjectionBased controller(PSet=0.5, droop=0.05, PMin=0, PMax=0.7, k=40.95, kP=41.769));
  Reduced.Converter regfm(SRated=100, xCoupling=0.15,
    redeclare Controls.REGFM_A1 controller(PSet=0.5, droop=0.05, PMin=0, PMax=0.7, kppmax=0.01, kipmax=0.1));
  Reduced.Converter plainDroop(SRated=100, xCoupling=0.15,
    redeclare Controls.Droop controller(PSet=0.5, droop=0.05));
  Reduced.VariableLoad load;
  Sources.Steps steps(nSteps=2, offset={200}, stepTime={2, 17}, height={{110}, {-110}});
equation
  connect(projectionFree.pin, load.pin);
  connect(projectionBased.pin, load.pin);
  connect(regfm.pin, load.pin);
  connect(plainDroop.pin, load.pin);
  connect(steps.y[1], load.P);
  annotation (experiment(StopTime=30, Interval=0.01, Tolerance=1e-8));
end FourControllers;
