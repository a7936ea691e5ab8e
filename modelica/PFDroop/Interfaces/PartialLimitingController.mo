within PFDroop.Interfaces;
partial block PartialLimitingController "Outer controller that keeps the power between two limits"
  extends PartialController;
  parameter Types.PerUnit PMin "Lower power limit, on the converter's rating";
  parameter Types.PerUnit PMax "Upper power limit, on the converter's rating";
equation
  assert(PMin < PMax, "PMin must be below PMax");
end PartialLimitingController;
