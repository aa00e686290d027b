      integer flst_bornres(nlegborn, maxprocborn)
      common /mock_flst/ flst_bornres
