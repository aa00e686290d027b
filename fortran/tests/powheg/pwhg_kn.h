      double precision kn_cmpborn(0:3, nlegborn), kn_masses(nlegreal)
      double precision kn_jacborn
      common /mock_kn/ kn_cmpborn, kn_masses, kn_jacborn
