c     The POWHEG BOX adapter on u u~ > (t > W+ b) (t~ > W- b~). With an
c     argument, the tops are off shell and the adapter must end the run.
      module tops
      use testing
      implicit none
      real(dp), parameter :: m = 170, w = 80, width = 1.5d0
      integer, parameter :: list(8) = [2, -2, 6, -6, 24, -24, 5, -5]
      integer, parameter :: hadronic(8) = [2, -2, 6, -6, 24, 5, 2, -1]
      real(dp) :: bottom = 0
      contains

c     In the rest frame of `parent`, the W goes along `direction`.
      subroutine decay(parent, direction, boson, quark)
      real(dp), intent(in) :: parent(0:3), direction(3)
      real(dp), intent(out) :: boson(0:3), quark(0:3)
      real(dp) mass, q(0:3)
      mass = sqrt(dot(parent, parent))
      q(0) = (mass**2 - w**2 + bottom**2)/(2*mass)
      q(1:) = -direction*sqrt(q(0)**2 - bottom**2)
      quark(0) = (parent(0)*q(0) + sum(parent(1:)*q(1:)))/mass
      quark(1:) = q(1:) + parent(1:)*(q(0) + quark(0))/(parent(0)+mass)
      boson = parent - quark
      end subroutine

c     Two massless quarks share the momentum `parent`.
      subroutine split(parent, quarks)
      real(dp), intent(in) :: parent(0:3)
      real(dp), intent(out) :: quarks(0:3, 2)
      quarks(:, 1) = [3, -2, 1, 2]
      quarks(:, 1) = quarks(:, 1)*dot(parent, parent)
     &     /(2*dot(parent, quarks(:, 1)))
      quarks(:, 2) = parent - quarks(:, 1)
      end subroutine

      function point(first, second) result(p)
      integer, intent(in) :: first, second
      real(dp) p(0:3, 9)
      p(:, 1) = [250, 0, 0, 250]
      p(:, 2) = [250, 0, 0, -250]
      p(:, 3) = [250d0, sqrt(250**2 - m**2)*[0.8d0, 0d0, 0.6d0]]
      p(:, 4) = [250d0, -p(1:, 3)]
      call decay(p(:, 3), first*[2, 3, 6]/7d0, p(:, 5), p(:, 7))
      call decay(p(:, 4), second*[-4, 8, 1]/9d0, p(:, 6), p(:, 8))
      p(:, 9) = 0.002d0*[3, 1, -2, 2]
      end function

c     The soft limit of setreal, from the legs that radiate together.
      real(dp) function eikonal(p, legs, bornjk)
      real(dp), intent(in) :: p(0:3, 9), bornjk(8, 8)
      integer, intent(in) :: legs(:)
      real(dp) a(0:3), b(0:3)
      integer j, k
      eikonal = 0
      do j = 1, size(legs)
         do k = 1, j - 1
            a = p(:, legs(j))/dot(p(:, legs(j)), p(:, 9))
            b = p(:, legs(k))/dot(p(:, legs(k)), p(:, 9))
            eikonal = eikonal
     &           - 8*pi**2*bornjk(legs(j), legs(k))*dot(a - b, a - b)
         end do
      end do
      end function

      end module

      double precision function random()
      random = 0.5d0
      end

      program host
      use tops
      implicit none
      include 'nlegborn.h'
      include 'pwhg_st.h'
      include 'pwhg_kn.h'
      include 'pwhg_flst.h'
      include 'pwhg_flg.h'
      include 'LesHouches.h'
      real(dp), parameter :: g2 = 4*pi/128/(1 - (w/90)**2)
      real(dp) p(0:3, 9), q(0:3, 9), born, bornjk(8, 8), bmunu(16, 8)
      real(dp) mean, production, decays, amp2, total(0:3), t
      integer first, second
      character(16) mistake
      st_alpha = 0.118d0
      kn_jacborn = 1
      flg_in_smartsig = .false.
      flst_bornres(:, 1) = [0, 0, 0, 0, 3, 4, 3, 4]
      kn_masses = [0d0, 0d0, m, m, w, w, 0d0, 0d0, 0d0]
      call bornite_powheg_set('alpha', 1/128d0)
      call bornite_powheg_set('mass(23)', 90d0)
      call bornite_powheg_set('mass(24)', w)
      call get_command_argument(1, mistake)
c     The card has the width, unless that is the mistake.
      open (10, file='tops'//trim(mistake)//'.dat')
      write (10, '(a)') 'BLOCK MASS', ' 25 125'
      if (mistake .ne. 'width')
     &     write (10, '(a, es25.17)') 'DECAY 6', width
      close (10)
      call bornite_powheg_read_slha('tops'//trim(mistake)//'.dat')
      if (command_argument_count() .gt. 0) kn_masses(3:4) = m + 1
      do first = 1, 20*command_argument_count()
         call setborn(point(1, 1), list, born, bornjk, bmunu)
      end do

c     A decay is linear in the top's spin, so opposite directions average
c     it to g^2 (m^2 - w^2) (m^2 + 2 w^2) / (4 w^2).
      mean = 0
      do first = -1, 1, 2
         do second = -1, 1, 2
            p = point(first, second)
            call setborn(p, list, born, bornjk, bmunu)
            mean = mean + born/4
         end do
      end do
      call bornite_powheg_get(8, list, 'width(6)', t)
      call check_close(t, width, 1d-15, 'the width of a decaying top')
      t = dot(p(:, 1), p(:, 3))/dot(p(:, 1), p(:, 2))
      production = (4*pi*st_alpha)**2*4/9
     &     *(t**2 + (1 - t)**2 + 2*(m/500)**2)
      decays = (g2*(m**2 - w**2)*(m**2 + 2*w**2)/(4*w**2))**2
      call check_close(mean, production*decays/(m*width)**4, 1d-6,
     &     'the narrow-width Born')
      call check_close(bornjk(:, 3)/born, [7, 2, 0, -1, 0, 0, 8, 0]/6d0,
     &     1d-6, 'the correlators of the top')

c     A soft gluon that the incoming quarks pay for.
      q = p
      total = p(:, 1) + p(:, 2) + p(:, 9)
      q(:, 1) = p(:, 1)*dot(total, total)/(2*dot(total, p(:, 1)))
      q(:, 2) = total - q(:, 1)
      call setreal(q, [list, 0], amp2)
      call check_close(amp2, eikonal(p, [1, 2, 3, 4], bornjk), 1d-3,
     &     'radiation in production')
c     One that the top pays for.
      q = p
      call decay(p(:, 3) - p(:, 9), [2, 3, 6]/7d0, q(:, 5), q(:, 7))
      call setreal(q, [list, 0], amp2)
      call check_close(amp2, eikonal(p, [3, 7], bornjk), 1d-3,
     &     'radiation in the decay')
c     A probe's tops are off their poles, and equal lists stay equal there.
      flg_in_smartsig = .true.
      q(1, 7:9) = q(1, 7:9) + 5
      call setreal(q, [list, 0], amp2)
      call setreal(q, [1, -1, list(3:), 0], mean)
      flg_in_smartsig = .false.
      call check_close(mean, amp2, 1d-10, 'a probe')

      kn_cmpborn = p(:, :8)
      idup(:8) = list
      call borncolour_lh
      call check(icolup(1, 3) .gt. 500 .and. icolup(2, 4) .gt. 500 .and.
     &     all(icolup(:, 3:4) .eq. icolup(:, 7:8)), 'top colours')

c     The b of a decay is not identical to one of the production, and may
c     have another mass.
      q = p
      q(:, 1) = p(:, 1)*dot(total, total)/(2*dot(total, p(:, 1)))
      q(:, 2) = total - q(:, 1)
      call setreal(q, [0, 1, list(3:), 1], mean)
      call setreal(q, [0, 5, list(3:), 5], amp2)
      call check(mean .gt. 0, 'a quark and a gluon')
      call check_close(amp2, mean, 1d-6, 'a b in the proton')
      kn_masses(7:8) = 4.75d0
      bottom = kn_masses(7)
      p = point(1, 1)
      q(:, 3:8) = p(:, 3:8)
      call setreal(q, [0, 1, list(3:), 1], mean)
      call setreal(q, [0, 5, list(3:), 5], amp2)
      call check(mean .gt. 0, 'massive b quarks')
      call check_close(amp2, mean, 1d-6, 'a massless b beside them')
      kn_masses(7:8) = 0
      bottom = 0
      p = point(1, 1)

c     The photon and the Z alone, whatever the strong coupling.
      call bornite_powheg_set_powers(0, 4)
      call setborn(p, list, mean, bornjk, bmunu)
      st_alpha = 2*st_alpha
      call setborn(p, list, born, bornjk, bmunu)
      call check(mean .gt. 0, 'the electroweak Born')
      call check_close(born, mean, 1d-12, 'its power of alpha_s')
      call check_close(bornjk(1, 2), 4*born/3, 1d-6, 'its colour')

c     A top and the quarks of its W radiate apart.
      call bornite_powheg_set_powers(-1, -1)
      flst_bornres(:, 1) = [0, 0, 0, 0, 3, 3, 5, 5]
      kn_masses(6) = 0
      p(:, 6) = p(:, 7)
      p(:, 9) = p(:, 9)/10
      call split(p(:, 5), p(:, 7:8))
      call setborn(p, hadronic, born, bornjk, bmunu)
      q = p
      call split(p(:, 5) - p(:, 9), q(:, 7:8))
      call setreal(q, [hadronic, 0], amp2)
      call check_close(amp2, eikonal(p, [7, 8], bornjk), 1d-3,
     &     'radiation from the quarks of a W')
      call decay(p(:, 3) - p(:, 9), [2, 3, 6]/7d0, q(:, 5), q(:, 6))
      call split(q(:, 5), q(:, 7:8))
      call setreal(q, [hadronic, 0], amp2)
      call check_close(amp2, eikonal(p, [3, 6], bornjk), 1d-3,
     &     'radiation from the top beside them')
      end
