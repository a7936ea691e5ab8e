within PFDroop.Reduced;
model Network "A whole grid as one matrix, for large cases"
  outer PFDroop.System system "Base values and angle reference";
  parameter Integer n=2 "Number of terminals";
  parameter Types.PerUnit L[n, n] "Laplacian of the susceptances between the terminals";
  Interfaces.RealInput PLoad[n](each unit="MW") "Load that each terminal serves at equal angles";
  Interfaces.AnglePin pin[n] "Terminals";
protected
  final parameter Types.ApparentPower SBase=system.SBase "Base power";
equation
  pin.P = L*pin.theta + PLoad/SBase;
end Network;
