within PFDroop;
package Reduced "Lossless network that is linear in the angles, at nominal voltage"
end Reduced;
