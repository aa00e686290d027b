c     setborn, setreal and borncolour_lh of the POWHEG BOX, for any
c     process that bornite has. docs/powheg.md says how to drop it in.
c
c     It is compiled with the host, whose include files give the
c     numbers of legs, and so is in fixed form. These routines have no
c     status, and the host turns NaN into 0 without a word, so a
c     failure is printed here and ends the run.

      module bornite_powheg
      implicit none
      private
      public :: channel, find_channel, gather, require, accepted
      public :: the_model, forget_channels, has_alpha
      public :: nlegborn, nlegreal
      include 'nlegborn.h'

c     Statuses of bornite.h.
      integer, parameter :: no_tree_amplitude = 7, bad_point = 9

c     One flavour list of the host.
      type channel
c        The list as the host has it, padded with zeros, and its length.
         integer :: flavours(nlegreal) = 0, length = 0
         double precision :: masses(nlegreal) = 0
c        The host's position of each of bornite's n legs.
         integer :: legs(nlegreal) = 0, n = 0
c        0 if there is no tree amplitude.
         integer :: process = 0
      end type

c     A hash table with room for every list that the host can hold.
      integer, parameter ::
     &     slots = 2*(maxprocborn + maxprocreal + maxalr) + 1
      type(channel), save, target :: table(0:slots - 1)
      integer, save :: used = 0, model = 0
      logical, save :: has_alpha = .false.

      contains

      subroutine give_up(reason)
      character(*), intent(in) :: reason
      write (0, '(2a)') 'bornite: ', trim(reason)
      stop 1
      end subroutine

      subroutine require(status)
      integer, intent(in) :: status
      character(1000) :: message
      if (status .eq. 0) return
      call bornite_last_error(message)
      call give_up(message)
      end subroutine

c     Whether an evaluation has a value. A stray bad point, such as an
c     exactly singular one, counts as zero. Many mean a wrong set-up.
      logical function accepted(status)
      integer, intent(in) :: status
      double precision, save :: calls = 0, bad = 0
      character(1000) :: message
      calls = calls + 1
      accepted = status .ne. bad_point
      if (accepted) then
         call require(status)
         return
      end if
      bad = bad + 1
      if (bad .le. 10) then
         call bornite_last_error(message)
         write (0, '(2a)') 'bornite: taken as zero: ', trim(message)
      else if (bad .gt. 1d-3*calls) then
         call give_up('more than one point in a thousand is bad')
      end if
      end function

      integer function the_model()
      integer :: status
      if (model .eq. 0) then
         call bornite_model_init(model, status)
         call require(status)
      end if
      the_model = model
      end function

      subroutine forget_channels()
      integer :: slot
      do slot = 0, slots - 1
         call bornite_process_free(table(slot)%process)
         table(slot) = channel()
      end do
      used = 0
      end subroutine

c     The channel of a flavour list, compiled on first use and again
c     when the host's masses change.
      function find_channel(length, flavours) result(found)
      integer, intent(in) :: length, flavours(length)
      type(channel), pointer :: found
      include 'pwhg_kn.h'
      integer :: slot, leg
      if (used .eq. slots - 1) call forget_channels()
      slot = 0
      do leg = 1, length
         slot = modulo(53*slot + flavours(leg), slots)
      end do
      do
         found => table(slot)
         if (found%length .eq. 0) then
            used = used + 1
            found%length = length
            found%flavours(:length) = flavours
            call compile(found, kn_masses)
            return
         end if
         if (found%length .eq. length .and.
     &       all(found%flavours(:length) .eq. flavours)) exit
         slot = modulo(slot + 1, slots)
      end do
      if (any(abs(found%masses - kn_masses) .gt. 0))
     &     call compile(found, kn_masses)
      end function

      subroutine compile(c, masses)
      type(channel), intent(inout) :: c
      double precision, intent(in) :: masses(nlegreal)
      include 'pwhg_flst.h'
      integer :: pdg(nlegreal), leg, status, strong, weak
      character(1000) :: message
      c%masses = masses
      c%n = 0
      do leg = 1, c%length
c        A resonance stands in the list beside its decay products.
         if (any(flst_bornres(:, 1) .eq. leg)) then
            if (abs(c%flavours(leg)) .le. 6) call give_up(
     &           'a coloured resonance is not supported')
            cycle
         end if
         c%n = c%n + 1
         c%legs(c%n) = leg
         pdg(c%n) = merge(21, c%flavours(leg), c%flavours(leg) .eq. 0)
         call take_mass(abs(pdg(c%n)), masses(leg))
      end do
      call bornite_process_free(c%process)
      call bornite_process_init_pdg(the_model(), 2, c%n, pdg,
     &     c%process, status)
      if (status .eq. no_tree_amplitude) then
         call bornite_last_error(message)
         write (0, '(2a)') 'bornite: taken as zero: ', trim(message)
         return
      end if
      call require(status)
      call bornite_process_coupling_powers(c%process, strong, weak,
     &     status)
      if (weak .gt. 0 .and. .not. has_alpha) call give_up(
     &     'this process needs electroweak parameters: call '//
     &     'bornite_powheg_set or bornite_powheg_read_slha first')
      end subroutine

c     An external particle has the host's mass and no width. W and Z
c     keep the model's masses, which fix the weak mixing angle.
      subroutine take_mass(code, mass)
      integer, intent(in) :: code
      double precision, intent(in) :: mass
      character(16) :: name
      integer :: status
      if (code .eq. 23 .or. code .eq. 24) return
      write (name, '(a, i0, a)') 'mass(', code, ')'
      call bornite_model_set(the_model(), name, mass, status)
      call require(status)
      write (name, '(a, i0, a)') 'width(', code, ')'
      call bornite_model_set(the_model(), name, 0d0, status)
      call require(status)
      end subroutine

c     The momenta of bornite's legs.
      subroutine gather(c, p, external)
      type(channel), intent(in) :: c
      double precision, intent(in) :: p(0:3, *)
      double precision, intent(out) :: external(0:3, nlegreal)
      integer :: leg
      do leg = 1, c%n
         external(:, leg) = p(:, c%legs(leg))
      end do
      end subroutine

      end module


c     Sets a parameter of bornite's model, such as 'alpha'.
      subroutine bornite_powheg_set(name, value)
      use bornite_powheg
      implicit none
      character(*) name
      double precision value
      integer status
      call bornite_model_set(the_model(), name, value, status)
      call require(status)
      if (adjustl(name) .eq. 'alpha' .or. adjustl(name) .eq. 'ALPHA')
     &     has_alpha = .true.
      call forget_channels()
      end


c     Reads the parameters from an SLHA card.
      subroutine bornite_powheg_read_slha(path)
      use bornite_powheg
      implicit none
      character(*) path
      integer status
      call bornite_model_read_slha(the_model(), path, status)
      call require(status)
      has_alpha = .true.
      call forget_channels()
      end


c     bornjk(j,k) = -<Tj.Tk>, and bmunu is bornite's spin tensor. Unused
c     entries are zero, as the host compares them between channels.
      subroutine setborn(p, bflav, born, bornjk, bmunu)
      use bornite_powheg
      implicit none
      include 'pwhg_st.h'
      double precision p(0:3, nlegborn), born
      double precision bornjk(nlegborn, nlegborn)
      double precision bmunu(0:3, 0:3, nlegborn)
      integer bflav(nlegborn)
      type(channel), pointer :: c
      double precision q(0:3, nlegreal), value
      double precision colour(nlegborn**2), spin(0:3, 0:3, nlegborn)
      integer status, j, k
      born = 0
      bornjk = 0
      bmunu = 0
      c => find_channel(nlegborn, bflav)
      if (c%process .eq. 0) return
      call gather(c, p, q)
      call bornite_correlators(c%process, 1, q, st_alpha, value,
     &     colour, spin, status)
      if (.not. accepted(status)) return
      born = value
      do j = 1, c%n
         bmunu(:, :, c%legs(j)) = spin(:, :, j)
         do k = 1, c%n
            if (k .ne. j)
     &           bornjk(c%legs(j), c%legs(k)) = -colour((j - 1)*c%n + k)
         end do
      end do
      end


c     The host wants the real matrix element without alpha_s/(2 pi).
      subroutine setreal(p, rflav, amp2)
      use bornite_powheg
      implicit none
      include 'pwhg_st.h'
      double precision p(0:3, nlegreal), amp2
      integer rflav(nlegreal)
      double precision, parameter :: two_pi = 8*atan(1d0)
      type(channel), pointer :: c
      double precision q(0:3, nlegreal), value
      integer status
      amp2 = 0
      c => find_channel(nlegreal, rflav)
      if (c%process .eq. 0) return
      call gather(c, p, q)
      call bornite_evaluate(c%process, 1, q, st_alpha, value, status)
      if (accepted(status)) amp2 = value*two_pi/st_alpha
      end


c     Picks a planar flow by its weight at the underlying Born point.
c     The event record already holds the momenta after radiation.
      subroutine borncolour_lh
      use bornite_powheg
      implicit none
      include 'pwhg_kn.h'
      include 'LesHouches.h'
      double precision, external :: random
      type(channel), pointer :: c
      double precision q(0:3, nlegreal)
      integer flavours(nlegborn), tags(2, nlegborn), status
      flavours = merge(0, idup(:nlegborn), idup(:nlegborn) .eq. 21)
      c => find_channel(nlegborn, flavours)
      call gather(c, kn_cmpborn, q)
      call bornite_pick_colour_flow(c%process, 1, q, random(), tags,
     &     status)
      call require(status)
      icolup(:, :nlegborn) = 0
      icolup(:, c%legs(:c%n)) = tags(:, :c%n)
      end
