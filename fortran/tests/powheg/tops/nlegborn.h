c     The sizes for a top pair with its decays to W and b.
      integer nlegborn, nlegreal, maxprocborn, maxprocreal, maxalr
      parameter (nlegborn = 8, nlegreal = 9)
      parameter (maxprocborn = 2, maxprocreal = 2, maxalr = 2)
