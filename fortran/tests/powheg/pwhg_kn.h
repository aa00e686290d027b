      double precision kn_cmpborn(0:3, nlegborn), kn_masses(nlegreal)
      common /mock_kn/ kn_cmpborn, kn_masses
