within PFDroop.Interfaces;
partial model PartialConverter "Grid-forming converter whose angle follows a replaceable controller"
  outer PFDroop.System system "Base values and angle reference";
  parameter Types.ApparentPower SRated "Rating, the base of the converter's per-unit values";
  parameter Types.Angle thetaStart=0 "Start value of theta";
  replaceable Controls.ProjectionFree controller(fNominal=system.fNominal)
    constrainedby PartialController(fNominal=system.fNominal) "Outer controller";
  Types.Angle theta(start=thetaStart, fixed=true)
    "Angle of the internal voltage from the system's reference";
  Types.AngularFrequency dOmega=controller.dOmega "Frequency above nominal";
  Types.Frequency f=system.fNominal + dOmega/(2*Types.pi) "Frequency";
  Types.ActivePower P "Active power delivered";
equation
  der(theta) = dOmega - system.dOmegaFrame;
  assert(SRated > 0, "SRated must be positive");
end PartialConverter;
