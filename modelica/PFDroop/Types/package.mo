within PFDroop;
package Types "Physical quantities and their units"
  type PerUnit = Real(final unit="1") "Quantity divided by its base";
  type Time = Real(final quantity="Time", final unit="s") "Time in seconds";
  type Rate = Real(final unit="1/s") "Per unit and second";
  type Angle = Real(final quantity="Angle", final unit="rad") "Angle in radians";
  type Frequency = Real(final quantity="Frequency", final unit="Hz") "Frequency in hertz";
  type AngularFrequency = Real(final quantity="AngularFrequency", final unit="rad/s")
    "Frequency in radians per second";
  type ActivePower = Real(final quantity="Power", final unit="MW") "Active power in megawatts";
  type ApparentPower = Real(final quantity="Power", final unit="MV.A") "Apparent power in MVA";
  type Multiplier = Real(final unit="s") "Integral of a per-unit power over time";
  type IntegralGain = Real(final unit="rad/s2") "Angular frequency per unit of a multiplier";
  constant Real pi=3.141592653589793 "Half a turn";
end Types;
