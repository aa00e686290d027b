c     The POWHEG BOX's calls: indented lines, strings without a NUL,
c     and two more integers for olp_start. It has a file of its own
c     because a compiler refuses both forms of that call in one.
      subroutine powheg()
      implicit none
      integer status
      double precision p(0:4,4), par(1), rval(4)
      character*20 names
      data names /'contract.lhmT=180d0x'/

      open(10, file='order.lh')
      write(10, *) 'MatrixElementSquareType CHaveraged'
      write(10, *) 'SubdivideSubprocess     no'
      write(10, *) 'AmplitudeType Tree'
      write(10, *) 2, -2, ' -> ', 6, -6
      close(10)
      call olp_order('order.lh', names(1:11), status)
      call olp_start(names(1:11), status, 1, 12345)
      call expect(status .eq. 1, 'the contract starts')
      call olp_option(names(12:19), status)
      call expect(status .eq. 1, 'the option is accepted')
      call point(p)
      par(1) = 0.11d0
      call olp_evalsubprocess(1, p, 100d0, par, rval)
      call tree(rval(4), 0.11d0)
      end
