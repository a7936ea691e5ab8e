block Vendor "A projection-free controller in watts and per-unit frequency, written on its own"
  parameter Real Pref = 0;
  parameter Real slope = 0.05;
  input Real Pac(start=0);
  output Real speed;
  Real mu(start=0, fixed=true);
  Real action = max(1.02*(Pac/1e8 - 1.1) + mu, 0);
equation
  1.02*der(mu) = action - mu;
  speed = 1 + slope*(Pref - Pac)/1e8 - 40.95*action/314.1592653589793;
end Vendor;
