      logical flg_in_smartsig
      common /mock_flg/ flg_in_smartsig
