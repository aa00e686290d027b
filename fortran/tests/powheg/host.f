c     Calls the POWHEG BOX adapter as its host does. The second argument
c     names a mistake, with which the adapter must end the run.
      program host
      use testing
      implicit none
      include 'nlegborn.h'
      include 'pwhg_st.h'
      include 'pwhg_flst.h'
      include 'pwhg_flg.h'
      character(16) mistake
      call get_command_argument(2, mistake)
      st_alpha = 0.118d0
      flst_bornres = 0
      flg_in_smartsig = .false.
      call top_pair(mistake)
      call w_resonance(mistake)
      call probes
      call reals_together
      call borns_together
      call widths
      end

c     An external top is stable, and leaves the width to other lists. Two
c     lists whose Z has no width share one note.
      subroutine widths
      use testing
      implicit none
      include 'nlegborn.h'
      include 'pwhg_kn.h'
      include 'pwhg_flst.h'
      real(dp) value
      integer quark
      flst_bornres = 0
      call bornite_powheg_set('width(6)', 1.5d0)
      call bornite_powheg_set('width(23)', 0d0)
      kn_masses = [0, 0, 173, 173, 0, 0]
      call bornite_powheg_get(5, [0, 0, 6, -6, 0], 'width(6)', value)
      call check(abs(value) .le. 0, 'an external top')
      kn_masses = 0
      call bornite_powheg_get(5, [0, 5, 24, -24, 5], 'width(6)', value)
      call check_close(value, 1.5d0, 1d-15, 'an internal top')
      call bornite_powheg_get(5, [0, 5, 24, -24, 5], 'complex_mass',
     &     value)
      call check(abs(value) .le. 0, 'fixed widths')
      do quark = 1, 2
         call bornite_powheg_get(5, [quark, -quark, 11, -11, 0],
     &        'width(23)', value)
      end do
      end

      double precision function random()
      implicit none
      integer, save :: calls = 0
      calls = calls + 1
      random = modulo(calls*0.6180339887498949d0, 1d0)
      end

      subroutine top_pair(mistake)
      use testing
      implicit none
      include 'nlegborn.h'
      include 'pwhg_st.h'
      include 'pwhg_kn.h'
      include 'LesHouches.h'
      character(*) mistake
      real(dp) p(0:3, 5), expected(1), colour(5, 5), first
      real(dp) born, bornjk(5, 5), bmunu(0:3, 0:3, 5)
      integer j, k, out(5), in(5), from_first
      call open_data('correlators.txt')
      call check(next_line() .eq. 'g g > t t~ g', 'the process')
      call read_point(p)
      call read_numbers(expected)
      call read_point(colour)

c     The first call has the wrong mass, so its point is bad.
      kn_masses = [0, 0, 150, 150, 0, 0]
c     Such points do not count while the phase space rejects them.
      kn_jacborn = 0
      do j = 1, 20
         call setborn(p, [0, 0, 6, -6, 0], born, bornjk, bmunu)
      end do
      kn_jacborn = 1
      do j = 1, merge(20, 1, mistake .eq. 'masses')
         call setborn(p, [0, 0, 6, -6, 0], born, bornjk, bmunu)
      end do
      call check(abs(born) .le. 0, 'a bad point is zero')
      kn_masses(3:4) = 173
      call setborn(p, [0, 0, 6, -6, 0], first, bornjk, bmunu)
      call check_close(first, expected(1), 1d-10, 'born')
      do j = 1, 5
         colour(j, j) = 0
      end do
      call check_close([bornjk], [-colour], 1d-10, 'bornjk')
      call check_close([(sum([(bmunu(k, k, j), k = 1, 3)])
     &     - bmunu(0, 0, j), j = 1, 5)], [1, 1, 0, 0, 1]*expected(1),
     &     1d-10, 'the trace of bmunu')

c     More lists than the mock declares, and then the first one again.
      do j = -5, 5
         if (j .eq. 0) cycle
         call setborn(p, [j, -j, 6, -6, 0], born, bornjk, bmunu)
         call check_close(sum(bornjk(1, :)), 4*born/3, 1d-10, 'q q~')
         call setborn(p, [0, j, 6, -6, j], born, bornjk, bmunu)
         call check_close(sum(bornjk(1, :)), 3*born, 1d-10, 'g q')
      end do
      st_alpha = 2*st_alpha
      call setborn(p, [0, 0, 6, -6, 0], born, bornjk, bmunu)
      call check_close(born, 8*first, 1d-13, 'st_alpha')

c     Every line has two ends, and the flow varies.
      kn_cmpborn = p
      idup(:5) = [21, 21, 6, -6, 21]
      from_first = 0
      do k = 1, 50
         call borncolour_lh
         out = [icolup(2, 1:2), icolup(1, 3:5)]
         in = [icolup(1, 1:2), icolup(2, 3:5)]
         call check(count(out .gt. 500) .eq. 4 .and. in(3) .eq. 0 .and.
     &        out(4) .eq. 0, 'the tags of each leg')
         call check(all([(count(in .eq. out(j)), j = 1, 5)] .eq. 1)
     &        .and. all(in .ne. out), 'colour lines')
         if (icolup(1, 3) .eq. icolup(1, 1)) from_first = from_first + 1
      end do
      call check(from_first .gt. 0 .and. from_first .lt. 50, 'flows')
      end

c     u d~ > (W+ > e+ ve), with the resonance in the flavour list. With
c     s_ij = 2 p_i.p_j, and over |Q^2 - M^2 + i M Gamma|^2, the Born is
c     g^4 V^2 s_ue^2/12, and the real is
c     g^4 V^2 g_s^2 C_F Q^2 (s_ue^2 + s_dv^2)/(6 s_ug s_dg).
      subroutine w_resonance(mistake)
      use testing
      implicit none
      include 'nlegborn.h'
      include 'pwhg_st.h'
      include 'pwhg_kn.h'
      include 'pwhg_flst.h'
      include 'LesHouches.h'
      character(*) mistake
      real(dp), parameter :: g2 = 4*pi/128/(1 - (80/90d0)**2)
      real(dp), parameter :: factor = (0.9d0*g2)**2/12
      real(dp) p(0:3, 6), born, bornjk(5, 5), bmunu(0:3, 0:3, 5), amp2
      real(dp) expected(5, 5), q2
      kn_masses = 0
      flst_bornres(4:5, 1) = 3
      if (mistake .ne. 'alpha')
     &     call bornite_powheg_set('alpha', 1/128d0)
      call bornite_powheg_set('mass(23)', 90d0)
      call bornite_powheg_set('mass(24)', 80d0)
      call bornite_powheg_set('width(24)', 2d0)
      call bornite_powheg_set('ckm(2,1)', 0.9d0)
      if (mistake .eq. 'card')
     &     call bornite_powheg_read_slha('missing.dat')

      p(:, :5) = reshape([50, 0, 0, 50, 50, 0, 0, -50, 100, 0, 0, 0,
     &     50, 40, 0, 30, 50, -40, 0, -30], [4, 5])
      call setborn(p, [2, -1, 24, -11, 12], born, bornjk, bmunu)
      call check_close(born, factor*2000d0**2/(3600d0**2 + 160d0**2),
     &     1d-12, 'the Born of a W')
      expected = 0
      expected(1, 2) = 4*born/3
      expected(2, 1) = 4*born/3
      call check_close([bornjk], [expected], 1d-12, 'its bornjk')
      call check(all(abs(bmunu) .le. 0), 'its bmunu')
      call setborn(p, [2, -3, 24, -11, 12], born, bornjk, bmunu)
      call check(abs(born) .le. 0, 'no CKM element, no amplitude')

      kn_cmpborn = p(:, :5)
      idup(:5) = [2, -1, 24, -11, 12]
      call borncolour_lh
      call check(all([icolup(:, :5)] .eq.
     &     [501, 0, 0, 501, 0, 0, 0, 0, 0, 0]), 'its colour flow')

      p = reshape([60, 0, 0, 60, 60, 0, 0, -60, 90, 0, -18, -24,
     &     40, 40, 0, 0, 50, -40, -18, -24, 30, 0, 18, 24], [4, 6])
      call setreal(p, [2, -1, 24, -11, 12, 0], amp2)
      q2 = dot(p(:, 3), p(:, 3))
      call check_close(amp2, factor*8*pi**2*(8/3d0)*q2
     &     *(dot(p(:, 1), p(:, 4))**2 + dot(p(:, 2), p(:, 5))**2)
     &     /(dot(p(:, 1), p(:, 6))*dot(p(:, 2), p(:, 6)))
     &     /((q2 - 6400)**2 + 160d0**2), 1d-12, 'the real of a W')
      end

c     At start-up the host looks for proportional lists. Its points give
c     the W a momentum of its own, so that the other legs do not balance.
      subroutine probes
      use testing
      implicit none
      include 'nlegborn.h'
      include 'pwhg_flg.h'
      integer, parameter :: points = 20
      integer, parameter :: lists(5, 4) = reshape([2, -1, 24, -11, 12,
     &     4, -3, 24, -11, 12, 2, -3, 24, -11, 12, 4, -1, 24, -11, 12],
     &     [5, 4])
      real(dp) p(0:3, 6), bornjk(5, 5), bmunu(0:3, 0:3, 5)
      real(dp) values(points, 4), ratios(points)
      integer legs, j, k, list
      flg_in_smartsig = .true.
      do legs = 5, 6
         do j = 1, points
            do k = 3, legs
               p(1:, k) = 100*sin([1, 2, 3]*dble(k*k + 7*j))
            end do
            p(1:, legs) = -sum(p(1:, 3:legs - 1), 2)
            p(0, 3:legs) = norm2(p(1:, 3:legs), 1)
            p(:, 1) = sum(p(0, 3:legs))/2*[1, 0, 0, 1]
            p(:, 2) = p(0, 1)*[1, 0, 0, -1]
            do list = 1, 4
               if (legs .eq. 5) call setborn(p, lists(:, list),
     &              values(j, list), bornjk, bmunu)
               if (legs .eq. 6) call setreal(p, [lists(:, list), 0],
     &              values(j, list))
            end do
         end do
         call check(all(values .gt. 0), 'no probe is zero')
         call check_close(values(:, 1), 0.81d0*values(:, 2), 1d-12,
     &        'lists that differ in the CKM element')
c        The last two have no CKM element.
         do list = 3, 4
            do k = 1, list - 1
               ratios = values(:, list)/values(:, k)
               call check(maxval(ratios) .gt. 1.1d0*minval(ratios),
     &              'a list that is zero is a multiple of no other')
            end do
         end do
      end do
      flg_in_smartsig = .false.
      end

c     The host asks for several real lists at each point. The last has
c     no CKM element, and the third has its beams exchanged. The values
c     are the closed form of w_resonance.
      subroutine reals_together
      use testing
      use bornite_powheg, only: channel, find_channel
      implicit none
      include 'nlegborn.h'
      include 'pwhg_st.h'
      real(dp), parameter :: g2 = 4*pi/128/(1 - (80/90d0)**2)
      integer, parameter :: lists(6, 4) = reshape([2, -1, 24, -11, 12,
     &     0, 4, -3, 24, -11, 12, 0, -1, 2, 24, -11, 12, 0, 2, -3, 24,
     &     -11, 12, 0], [6, 4])
      real(dp), parameter :: ckm(4) = [0.9d0, 1d0, 0.9d0, 0d0]
      type(channel), pointer :: leader
      real(dp) p(0:3, 6), amp2, q2, expected
      integer round, list, up
      do round = 1, 6
         p = (1 + round/8d0)*reshape([60, 0, 0, 60, 60, 0, 0, -60,
     &        90, 0, -18, -24, 40, 40, 0, 0, 50, -40, -18, -24,
     &        30, 0, 18, 24], [4, 6])
         do list = 1, 4
c           A host may move the point, or alpha_s, between two lists.
            if (round .eq. 5 .and. list .eq. 2) p = 2*p
            if (round .eq. 6) st_alpha = 0.1d0*list
            call setreal(p, lists(:, list), amp2)
            up = maxloc(lists(:2, list), 1)
            q2 = dot(p(:, 3), p(:, 3))
            expected = (ckm(list)*g2)**2/12*8*pi**2*(8/3d0)*q2
     &           *(dot(p(:, up), p(:, 4))**2
     &           + dot(p(:, 3 - up), p(:, 5))**2)
     &           /(dot(p(:, 1), p(:, 6))*dot(p(:, 2), p(:, 6)))
     &           /((q2 - 6400)**2 + 160d0**2)
            call check(abs(amp2 - expected) .le. 1d-12*expected,
     &           'reals at one point')
         end do
      end do
      leader => find_channel(6, lists(:, 1), 0)
      call check(leader%set .gt. 0 .and. size(leader%group) .eq. 3,
     &     'the reals have a set')
      end

c     Born lists that share a point get the results of their own processes.
c     The tops change their mass on the way, and one point is bad.
      subroutine borns_together
      use bornite, only: bornite_model, bornite_process
      use testing
      use bornite_powheg, only: channel, find_channel
      implicit none
      include 'nlegborn.h'
      include 'pwhg_st.h'
      include 'pwhg_kn.h'
      include 'pwhg_flst.h'
      integer, parameter :: lists(5, 4) = reshape([0, 0, 6, -6, 0,
     &     2, -2, 6, -6, 0, 0, -1, 6, -6, -1, 1, 0, -6, 6, 1], [5, 4])
      type(bornite_model) model
      type(bornite_process) process
      type(channel), pointer :: leader
      real(dp) p(0:3, 5), born, bornjk(5, 5), bmunu(0:3, 0:3, 5)
      real(dp) expected, colour(5, 5), spin(0:3, 0:3, 5)
      integer round, list, leg, status
      flst_bornres = 0
      call bornite_powheg_set('width(6)', 1.5d0)
      call model%init(status)
      do round = 1, 10
         kn_masses(3:4) = merge(173, 160, round .le. 5)
         call model%set('mass(6)', kn_masses(3), status)
         do list = 1, 4
            call process%init(model, 2, merge(21, lists(:, list),
     &           lists(:, list) .eq. 0), status)
            call process%random_point(800d0, round, p, status)
            call process%correlators(p, status, born=expected,
     &           colour=colour, spin=spin, alpha_s=st_alpha)
            call check(status .eq. 0, 'the process of a list')
            call process%free()
            if (round .eq. 5) p(1, 5) = p(1, 5) + 1
            call setborn(p, lists(:, list), born, bornjk, bmunu)
            if (round .eq. 5) then
               call check(abs(born) .le. 0, 'a bad point in a set')
               cycle
            end if
            do leg = 1, 5
               colour(leg, leg) = 0
            end do
            call check_close(born, expected, 1d-12, 'born in a set')
            call check_close([bornjk], [-colour], 1d-12, 'its bornjk')
            call check_close([bmunu], [spin], 1d-12, 'its bmunu')
         end do
      end do
      call model%free()
      leader => find_channel(5, lists(:, 1), 0)
      call check(leader%set .gt. 0 .and. size(leader%group) .eq. 4,
     &     'the Borns have a set')
      end
