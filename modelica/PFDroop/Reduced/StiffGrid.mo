within PFDroop.Reduced;
model StiffGrid "Source at nominal frequency behind a reactance"
  outer PFDroop.System system "Base values and angle reference";
  parameter Types.PerUnit x=0 "Reactance, on the system base";
  parameter Types.Angle thetaStart=0 "Start value of theta";
  Interfaces.AnglePin pin "Terminal";
  Types.Angle theta(start=thetaStart, fixed=true) "Angle of the source from the system's reference";
  Types.ActivePower P=-pin.P*system.SBase "Active power delivered";
equation
  der(theta) = -system.dOmegaFrame;
  pin.theta = theta + x*pin.P;
  assert(x >= 0, "x must not be negative");
end StiffGrid;
