within PFDroop.Controls;
block Droop "Plain droop control, with no power limits"
  extends Interfaces.PartialController;
equation
  dOmega = omega0*droop*(PSet - P);
end Droop;
