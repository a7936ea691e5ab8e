within PFDroop.Reduced;
model Line "Lossless line or transformer"
  outer PFDroop.System system "Base values and angle reference";
  parameter Types.PerUnit x "Series reactance, on the system base";
  Interfaces.AnglePin pinA "One end";
  Interfaces.AnglePin pinB "The other end";
  Types.ActivePower P=pinA.P*system.SBase "Active power from pinA to pinB";
equation
  pinA.P = (pinA.theta - pinB.theta)/x;
  pinA.P + pinB.P = 0;
  assert(x > 0, "x must be positive");
end Line;
