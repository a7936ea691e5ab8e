within PFDroop.Interfaces;
partial block PartialController "Outer controller: from measured power to frequency"
  parameter Types.PerUnit PSet "Power at nominal frequency, on the converter's rating";
  parameter Types.PerUnit droop "Per-unit fall in frequency for one per unit of power";
  parameter Types.Frequency fNominal "Nominal frequency";
  RealInput P(unit="1") "Active power delivered, on the converter's rating";
  RealOutput dOmega(unit="rad/s") "Frequency above nominal";
protected
  final parameter Types.AngularFrequency omega0=2*Types.pi*fNominal "Nominal angular frequency";
equation
  assert(droop > 0, "droop must be positive");
  assert(fNominal > 0, "fNominal must be positive");
end PartialController;
