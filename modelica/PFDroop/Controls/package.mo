within PFDroop;
package Controls "Outer controllers, interchangeable in every converter"
end Controls;
