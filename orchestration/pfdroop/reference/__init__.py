"""The equations of the Modelica library a second time, in numpy, to check FMUs against."""
