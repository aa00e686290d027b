c     MadGraph5_aMC@NLO's calls, and the other Fortran 77 spellings.
c     It names no type, which means a loop, and ends the file's name
c     with a NUL. Given a type, it wants an averaged tree in rval(4).
      program madgrf
      implicit none
      integer status
      double precision p(0:4,4), par(1), rval(4), acc, eps(8)
      character*40 name, vers
      character*255 text

      open(10, file='param_card.dat')
      write(10, '(a)') 'Block MASS', ' 6 1.8D+02', 'DECAY 6 0'
      close(10)
      call order(' ')
      call olp_order('order.lh  ', 'contract.lh', status)
      call expect(status .eq. -2, 'a loop is refused')
      call olp_start('contract.lh'//char(0), status)
      call expect(status .eq. 0, 'a loop fails with exactly 0')

      call order('AmplitudeType Tree')
      call olp_order('order.lh', 'contract.lh', status)
      call olp_start('contract.lh'//char(0), status)
      call expect(status .eq. 1, 'a tree starts')
      call point(p)
      par(1) = 0.1d0
      call olp_evalsubprocess(1, p, 100d0, par, rval)
      call tree(rval(4), 0.1d0)

      call olp_setparameter('alphas   ', 0.2d0, 0d0, status)
      call expect(status .eq. 1, 'a padded name is read')
      call olp_evalsubprocess2(1, p, 100d0, rval, acc)
      call tree(rval(1), 0.2d0)
      call expect(acc .lt. 1d-8, 'the accuracy is good')
      call olp_polvec(p(0,1), p(0,2), eps)
      call expect(abs(eps(3)**2 + eps(6)**2 - 1) .lt. 1d-14,
     &     'the polarisation lies across the beam')
      call olp_info(name, vers, text)
      call expect(name .eq. 'bornite', 'the name is padded')
      call olp_printparameter('parameters.out ')
      open(10, file='parameters.out', status='old')
      close(10, status='delete')
      call olp_finalize()

      call powheg()
      end

      subroutine order(type)
      implicit none
      character*(*) type
      open(10, file='order.lh')
      write(10, '(a)') 'MatrixElementSquareType CHaveraged',
     &     'CorrectionType QCD', 'IRregularisation CDR',
     &     'AlphasPower 2', 'AlphaPower 0', 'NJetSymmetrizeFinal Yes',
     &     'ModelFile ./param_card.dat', 'Parameters alpha_s', type,
     &     '2 -2 -> 6 -6'
      close(10)
      end

c     u u~ > t t~ with a top mass of 180 GeV.
      subroutine point(p)
      implicit none
      double precision p(20), values(20)
      integer i
      data values /300, 0, 0, 300, 0,  300, 0, 0, -300, 0,
     &     300, 192, 0, 144, 180,  300, -192, 0, -144, 180/
      do i = 1, 20
         p(i) = values(i)
      end do
      end

c     At that point, |M|^2 = g^4 (4/9) (tau1^2 + tau2^2 + rho/2) with
c     tau1 = 2 p1.p3/s = 0.26, tau2 = 0.74 and rho = 4 m^2/s = 0.36.
      subroutine tree(found, alphas)
      implicit none
      double precision found, alphas, exact
      exact = (16 * atan(1d0) * alphas)**2 * 4 / 9
     &     * (0.26d0**2 + 0.74d0**2 + 0.18d0)
      call expect(abs(found / exact - 1) .lt. 1d-12, 'the tree')
      end

      subroutine expect(holds, what)
      implicit none
      logical holds
      character*(*) what
      if (.not. holds) then
         write(*, *) 'FAILED: ', what
         stop 1
      end if
      end
