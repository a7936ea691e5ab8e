within PFDroop.Examples;
model IEEE9Array "The IEEE 9-bus system with its network as one Kron-reduced matrix"
  inner PFDroop.System system(SBase=100, fNominal=50, dOmegaFrame=vsc1.dOmega);
  Reduced.Converter vsc1(SRated=100,
    controller(PSet=0.25, droop=0.0417, PMin=0.2, PMax=1.1, k=40.95, rho=1.02));
  Reduced.Converter vsc2(SRated=100, thetaStart=0.094301280386,
    controller(PSet=0.875, droop=0.0938, PMin=0.2, PMax=1.1, k=40.95, rho=1.02));
  Reduced.Converter vsc3(SRated=100, thetaStart=0.0674268752395,
    controller(PSet=0.55, droop=0.06, PMin=0.2, PMax=1.1, k=40.95, rho=1.02));
  Reduced.Network network(n=3, L={{4.655906032888458, -2.3294529516299622, -2.3264530812584963}, {-2.3294529516299622, 5.164835901283494, -2.8353829496535314}, {-2.3264530812584963, -2.8353829496535314, 5.161836030912028}});
  Sources.Steps steps(n=3, nSteps=5, offset={89.5282338507, 69.8605088788, 65.6112572705}, stepTime={5, 35, 65, 95, 125},
    height={{4.25196604787, 13.9278787436, 11.8201552085}, {4.25196604787, 13.9278787436, 11.8201552085}, {2.12598302393, 6.9639393718, 5.91007760427}, {3.82676944308, 12.5350908692, 10.6381396877}, {0.411023384627, 1.34636161188, 1.14261500349}});
equation
  connect(vsc1.pin, network.pin[1]);
  connect(vsc2.pin, network.pin[2]);
  connect(vsc3.pin, network.pin[3]);
  connect(steps.y, network.PLoad);
  annotation (experiment(StopTime=155, Interval=0.01, Tolerance=1e-8));
end IEEE9Array;
