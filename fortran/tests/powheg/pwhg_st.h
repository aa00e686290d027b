      double precision st_alpha
      common /mock_st/ st_alpha
