within PFDroop;
model System "Base values and the angle reference that all components of a grid share"
  parameter Types.ApparentPower SBase=100 "Base of the network's per-unit values";
  parameter Types.Frequency fNominal=50 "Nominal frequency";
  input Types.AngularFrequency dOmegaFrame=0
    "Speed of the angle reference above nominal; one converter's dOmega keeps angles bounded";
equation
  assert(SBase > 0, "SBase must be positive");
  assert(fNominal > 0, "fNominal must be positive");
  annotation (defaultComponentName="system", defaultComponentPrefixes="inner");
end System;
