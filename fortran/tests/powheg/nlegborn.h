c     A mock of the POWHEG BOX's include files: only the names that the
c     adapter reads, for a process with five Born legs.
      integer nlegborn, nlegreal, maxprocborn, maxprocreal, maxalr
      parameter (nlegborn = 5, nlegreal = 6)
      parameter (maxprocborn = 2, maxprocreal = 2, maxalr = 8)
