      integer idup(20), icolup(2, 20)
      common /mock_event/ idup, icolup
