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
      public :: channel, find_channel, gathered, require, accepted
      public :: the_model, forget_channels, has_alpha, born_powers
      public :: probing, placeholder, is_within, put_correlations
      public :: real_factor, has_top_width, set, parameter_value, narrow
      public :: nlegborn, nlegreal
      include 'nlegborn.h'

c     Statuses of bornite.h.
      integer, parameter :: no_tree_amplitude = 7, bad_point = 9

c     The width over the mass with which a decaying top is compiled.
      double precision, parameter :: narrow = 1d-8

c     One flavour list of the host.
      type channel
c        The list as the host has it, padded with zeros, and its length.
         integer :: flavours(nlegreal) = 0, length = 0
         double precision :: masses(nlegreal) = 0
c        The host's position of each of bornite's n legs.
         integer :: legs(nlegreal) = 0, n = 0
c        0 if there is no tree amplitude.
         integer :: process = 0
c        The host's position of each decaying top, and their mass.
         integer :: tops(nlegreal) = 0, n_tops = 0
         double precision :: top_mass = 0
c        Takes values from the narrow width to the true one.
         double precision :: factor = 1
      end type

c     A hash table with room for every list that the host can hold.
      integer, parameter ::
     &     slots = 2*(maxprocborn + maxprocreal + maxalr) + 1
      type(channel), save, target :: table(0:slots - 1)
      integer, save :: used = 0, model = 0
      logical, save :: has_alpha = .false., has_top_width = .false.
c     The powers of alpha_s and alpha in the Born, if the user names them.
      integer, save :: born_powers(2) = -1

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

c     Whether the host is comparing flavour lists at made-up points, to
c     find those that are proportional.
      logical function probing()
      include 'pwhg_flg.h'
      probing = flg_in_smartsig
      end function

c     What a probe gets in place of zero, for which the host would take
c     the list for an infinite multiple of any other. It is proportional
c     to nothing else, so that the list is evaluated for itself.
      double precision function placeholder()
      double precision, save :: count = 0
      count = count + 1
      placeholder = 2 + sin(count**2)
      end function

c     Whether an evaluation has a value. A stray bad point, such as an
c     exactly singular one, counts as zero. Many mean a wrong set-up.
      logical function accepted(status)
      integer, intent(in) :: status
      character(1000) :: message
      accepted = status .ne. bad_point
      if (accepted) then
         call require(status)
         call count_point(.true., '')
      else
         call bornite_last_error(message)
         call count_point(.false., message)
      end if
      end function

      subroutine count_point(good, message)
      logical, intent(in) :: good
      character(*), intent(in) :: message
      include 'pwhg_kn.h'
      double precision, save :: calls = 0, bad = 0
c     The host also asks at points that its phase space has rejected.
      if (probing() .or. abs(kn_jacborn) .le. 0) return
      calls = calls + 1
      if (good) return
      bad = bad + 1
      if (bad .le. 10) then
         write (0, '(2a)') 'bornite: taken as zero: ', trim(message)
      else if (bad .gt. 1d-3*calls) then
         call give_up('more than one point in a thousand is bad')
      end if
      end subroutine

      integer function the_model()
      integer :: status
      if (model .eq. 0) then
         call bornite_model_init(model, status)
         call require(status)
c        The host's virtual term has one scheme for all flavour lists.
         call bornite_model_set(model, 'complex_mass', 0d0, status)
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

c     The position of the resonance that an entry comes from, or 0.
      integer function mother(entry)
      integer, intent(in) :: entry
      include 'pwhg_flst.h'
      mother = 0
      if (entry .le. nlegborn) mother = flst_bornres(entry, 1)
      end function

c     A resonance stands in the list beside its decay products.
      logical function is_resonance(entry)
      integer, intent(in) :: entry
      include 'pwhg_flst.h'
      is_resonance = any(flst_bornres(:, 1) .eq. entry)
      end function

c     Whether an entry is `other`, or comes from its decay.
      logical function is_within(entry, other)
      integer, intent(in) :: entry, other
      integer :: ancestor
      ancestor = entry
      do while (ancestor .ne. other .and. ancestor .ne. 0)
         ancestor = mother(ancestor)
      end do
      is_within = ancestor .eq. other
      end function

      subroutine compile(c, masses)
      type(channel), intent(inout) :: c
      double precision, intent(in) :: masses(nlegreal)
      integer :: pdg(nlegreal), leg, vertices
      double precision :: width, arithmetic
      c%masses = masses
      c%n = 0
      c%n_tops = 0
      c%factor = 1
c     The electroweak vertices that make and decay the resonances.
      vertices = 0
      do leg = 1, c%length
         if (.not. is_resonance(leg)) then
            c%n = c%n + 1
            c%legs(c%n) = leg
            pdg(c%n) = c%flavours(leg)
            if (pdg(c%n) .eq. 0) pdg(c%n) = 21
         else if (abs(c%flavours(leg)) .eq. 6) then
            c%n_tops = c%n_tops + 1
            c%tops(c%n_tops) = leg
            if (masses(leg) .gt. 0) call set('mass(6)', masses(leg))
            vertices = vertices + 1
         else if (abs(c%flavours(leg)) .lt. 6) then
            call give_up('the only coloured resonance is the top quark')
         else
            vertices = vertices + merge(2, 1, mother(leg) .eq. 0)
         end if
      end do
      if (c%n_tops .eq. 2) call set_light_bottoms_apart(c, pdg(:c%n))
      do leg = 1, c%n
         call take_mass(abs(pdg(leg)), masses(c%legs(leg)))
      end do
      if (c%n_tops .eq. 0) then
         call compile_legs(c, pdg(:c%n), vertices)
         return
      end if

c     The host subtracts in production and decay apart, as is right for
c     a narrow top. On the mass shell, a tiny width leaves just the graphs
c     in which each top is resonant, so the momenta tell where a parton
c     was radiated.
      c%top_mass = parameter_value('mass(6)')
      width = parameter_value('width(6)')
c     The width sets the branching ratio, so it must be the host's own.
      if (width .le. 0 .or. .not. has_top_width) call give_up(
     &     'a top quark that decays needs a width: '//
     &     'call bornite_powheg_set for width(6)')
      call set('width(6)', narrow*c%top_mass)
      call set('symmetry_factor', 0d0)
c     So narrow a pole would make every point doubtful, though the rounding
c     of the host's momenta limits the value, and not the arithmetic.
      arithmetic = parameter_value('precision')
      if (arithmetic .gt. 1) call set('precision', 0d0)
      call compile_legs(c, pdg(:c%n), vertices)
      call set('precision', arithmetic)
      call set('symmetry_factor', 1d0)
      call set('width(6)', width)
      c%factor = (narrow*c%top_mass/width)**(2*c%n_tops)
      do leg = 3, c%length
         c%factor = c%factor/alike(c, leg)
      end do
      end subroutine

c     The outgoing entries up to this one that have its flavour and its
c     mother. Only those are identical beside a narrow resonance.
      integer function alike(c, entry)
      type(channel), intent(in) :: c
      integer, intent(in) :: entry
      integer :: other
      alike = count([(c%flavours(other) .eq. c%flavours(entry) .and.
     &     mother(other) .eq. mother(entry), other = 3, entry)])
      end function

c     The factor of a real list. A parton that a top has radiated is not
c     identical to any of the production.
      double precision function real_factor(c, p)
      type(channel), intent(in) :: c
      double precision, intent(in) :: p(0:3, nlegreal)
      double precision :: rest
      integer :: top, leg
      real_factor = c%factor
      do top = 1, c%n_tops
         rest = p(0, c%tops(top))
         do leg = 3, c%n
            if (is_within(c%legs(leg), c%tops(top)))
     &           rest = rest - p(0, c%legs(leg))
         end do
         if (rest .gt. p(0, nlegreal)/2)
     &        real_factor = c%factor*alike(c, nlegreal)
      end do
      end function

c     A host may have a massless b in the proton and a massive one in the
c     decays. Where partons alone make the top pair, the first is as good as
c     any light flavour that the list lacks.
      subroutine set_light_bottoms_apart(c, pdg)
      type(channel), intent(in) :: c
      integer, intent(inout) :: pdg(:)
      logical :: produced(c%n), light(c%n)
      integer :: leg, spare
      produced = [(mother(c%legs(leg)) .eq. 0, leg = 1, c%n)]
      light = abs(pdg) .eq. 5 .and. c%masses(c%legs(:c%n)) .le. 0
      if (all(light .or. abs(pdg) .ne. 5)) return
      if (any(produced .and. abs(pdg) .gt. 5 .and. pdg .ne. 21)) return
      do spare = 4, 1, -1
         if (all(abs(pdg) .ne. spare)) exit
      end do
      if (spare .eq. 0) return
      where (produced .and. light) pdg = sign(spare, pdg)
      end subroutine

c     Without the user's powers, it is the lowest electroweak order that
c     has room for these vertices.
      subroutine compile_legs(c, pdg, vertices)
      type(channel), intent(inout) :: c
      integer, intent(in) :: pdg(:), vertices
      character(40) :: orders
      integer :: strong, weak, status
      orders = ''
      if (born_powers(1) .ge. 0) write (orders, '(2(a, i0))')
     &     'QCD^2==', 2*(born_powers(1) + c%length - nlegborn),
     &     ' QED^2==', 2*born_powers(2)
      call compile_at(c, pdg, orders)
      if (c%process .eq. 0) return
      call bornite_process_coupling_powers(c%process, strong, weak,
     &     status)
      if (born_powers(1) .lt. 0 .and. weak .lt. vertices) then
         weak = vertices
         write (orders, '(a, i0)') 'QED==', weak
         call compile_at(c, pdg, orders)
      end if
      if (c%process .ne. 0) call tell_notes(c%process)
      if (weak .gt. 0 .and. .not. has_alpha) call give_up(
     &     'this process needs electroweak parameters: call '//
     &     'bornite_powheg_set or bornite_powheg_read_slha first')
      end subroutine

c     Writes those notes of a process that no earlier one had.
      subroutine tell_notes(process)
      integer, intent(in) :: process
      character(:), allocatable, save :: told
      character(4000) :: notes
      integer :: status, last
      if (.not. allocated(told)) told = ''
      call bornite_process_notes(process, notes, status)
      call require(status)
      do while (notes .ne. '')
         last = index(trim(notes)//char(10), char(10)) - 1
         if (index(told, notes(:last)) .eq. 0) then
            write (0, '(2a)') 'bornite: note: ', notes(:last)
            told = told//notes(:last)
         end if
         notes = notes(last + 2:)
      end do
      end subroutine

      subroutine compile_at(c, pdg, orders)
      type(channel), intent(inout) :: c
      integer, intent(in) :: pdg(:)
      character(*), intent(in) :: orders
      character(1000) :: text
      integer :: status
      write (text, '(2(i0, 1x), a, *(1x, i0))') pdg(:2), '>', pdg(3:)
      call bornite_process_free(c%process)
      call bornite_process_init(the_model(), trim(text)//' '//orders,
     &     c%process, status)
      if (status .eq. no_tree_amplitude) then
         call bornite_last_error(text)
         write (0, '(2a)') 'bornite: taken as zero: ', trim(text)
      else
         call require(status)
      end if
      end subroutine

      subroutine set(name, value)
      character(*), intent(in) :: name
      double precision, intent(in) :: value
      integer :: status
      call bornite_model_set(the_model(), name, value, status)
      call require(status)
      end subroutine

      double precision function parameter_value(name)
      character(*), intent(in) :: name
      integer :: status
      call bornite_model_get(the_model(), name, parameter_value, status)
      call require(status)
      end function

c     An external particle has the host's mass. W and Z keep the
c     model's masses, which fix the weak mixing angle.
      subroutine take_mass(code, mass)
      integer, intent(in) :: code
      double precision, intent(in) :: mass
      character(16) :: name
      if (code .eq. 23 .or. code .eq. 24) return
      write (name, '(a, i0, a)') 'mass(', code, ')'
      call set(name, mass)
      end subroutine

c     Whether there is a value to compute, at the momenta `external` of
c     bornite's legs.
      logical function gathered(c, p, external)
      type(channel), intent(in) :: c
      double precision, intent(in) :: p(0:3, *)
      double precision, intent(out) :: external(0:3, nlegreal)
      double precision :: top(0:3)
      integer :: leg, status
      gathered = c%process .ne. 0
      if (.not. gathered) return
      do leg = 1, c%n
         external(:, leg) = p(:, c%legs(leg))
      end do
c     A probe gives each resonance a momentum of its own beside those of
c     its products, which therefore do not balance.
      if (c%n .lt. c%length) then
         if (probing()) then
            call bornite_put_on_shell(c%process, 1, external, status)
            gathered = status .eq. 0
            return
         end if
      end if
      do leg = 1, c%n_tops
         top = p(:, c%tops(leg))
         if (abs(top(0)**2 - sum(top(1:)**2) - c%top_mass**2) .gt.
     &        1d-2*narrow*c%top_mass**2) gathered = .false.
      end do
      if (.not. gathered) call count_point(.false., 'a decaying top '//
     &     'is off its mass shell; generate it on shell, or leave it '//
     &     'out of the flavour list')
      end function

c     bornjk from the colour correlators of bornite's legs. A decaying top
c     has the colour charge of its products, and in its decay the opposite.
      subroutine put_correlations(c, colour, bornjk)
      type(channel), intent(in) :: c
      double precision, intent(in) :: colour(c%n, c%n)
      double precision, intent(inout) :: bornjk(nlegborn, nlegborn)
      logical :: within(c%n, nlegborn)
      integer :: j, k, leg
      if (c%n_tops .eq. 0) then
         do j = 1, c%n
            bornjk(c%legs(:c%n), c%legs(j)) = -colour(:, j)
            bornjk(c%legs(j), c%legs(j)) = 0
         end do
         return
      end if
      do j = 1, nlegborn
         within(:, j) = [(is_within(c%legs(leg), j), leg = 1, c%n)]
      end do
      do j = 1, nlegborn
         do k = 1, nlegborn
            if (j .eq. k) cycle
            if (mother(j) .eq. mother(k)) then
               bornjk(j, k) = -c%factor*summed(j, k)
            else if (mother(j) .eq. k .or. mother(k) .eq. j) then
               bornjk(j, k) = c%factor*summed(j, k)
            end if
         end do
      end do
      contains
      double precision function summed(first, second)
      integer, intent(in) :: first, second
      summed = sum(colour, spread(within(:, first), 2, c%n) .and.
     &     spread(within(:, second), 1, c%n))
      end function
      end subroutine

      end module


c     Sets a parameter of bornite's model, such as 'alpha'.
      subroutine bornite_powheg_set(name, value)
      use bornite_powheg
      implicit none
      character(*) name
      double precision value
      call set(name, value)
      if (any(adjustl(name) .eq. [character(7) :: 'alpha', 'ALPHA',
     &     'g_fermi', 'G_FERMI'])) has_alpha = .true.
      if (any(adjustl(name) .eq. [character(9) :: 'width(6)',
     &     'WIDTH(6)', 'width(-6)', 'WIDTH(-6)']))
     &     has_top_width = .true.
      call forget_channels()
      end


c     Reads a parameter as the list of n flavours really has it, such as
c     'complex_mass', or 'width(6)', which is 0 beside an external top.
      subroutine bornite_powheg_get(n, flavours, name, value)
      use bornite_powheg
      implicit none
      integer n, flavours(n), status
      character(*) name
      double precision value
      type(channel), pointer :: c
      c => find_channel(n, flavours)
      call bornite_process_get(c%process, name, value, status)
      call require(status)
c     Values are rescaled from the narrow width to the true one.
      if (c%n_tops .gt. 0 .and. abs(value - narrow*c%top_mass) .le. 0)
     &     value = parameter_value('width(6)')
      end


c     Selects the powers of alpha_s and alpha in the Born. The real has one
c     more of alpha_s.
      subroutine bornite_powheg_set_powers(strong, weak)
      use bornite_powheg
      implicit none
      integer strong, weak
      born_powers = [strong, weak]
      call forget_channels()
      end


c     Reads the parameters from an SLHA card.
      subroutine bornite_powheg_read_slha(path)
      use bornite_powheg
      implicit none
      character(*) path
      double precision, parameter :: unheard_of = 1d9
      double precision width
      integer status
      call bornite_model_read_slha(the_model(), path, status)
      call require(status)
      has_alpha = .true.
c     A value that no card has shows whether this one gives the top's width.
      if (.not. has_top_width) then
         width = parameter_value('width(6)')
         call set('width(6)', unheard_of)
         call bornite_model_read_slha(the_model(), path, status)
         call require(status)
         has_top_width = parameter_value('width(6)') .lt. unheard_of
         call set('width(6)', width)
      end if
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
      integer status
      born = 0
      bornjk = 0
      bmunu = 0
      c => find_channel(nlegborn, bflav)
      if (gathered(c, p, q)) then
         call bornite_correlators(c%process, 1, q, st_alpha, value,
     &        colour, spin, status)
         if (accepted(status)) then
            born = c%factor*value
            bmunu(:, :, c%legs(:c%n)) = c%factor*spin(:, :, :c%n)
            call put_correlations(c, colour, bornjk)
         end if
      end if
      if (abs(born) .gt. 0) return
      if (probing()) born = placeholder()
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
      if (gathered(c, p, q)) then
         call bornite_evaluate(c%process, 1, q, st_alpha, value, status)
         if (accepted(status))
     &        amp2 = real_factor(c, p)*value*two_pi/st_alpha
      end if
      if (abs(amp2) .gt. 0) return
      if (probing()) amp2 = placeholder()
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
      integer flavours(nlegborn), tags(2, nlegborn), status, top, leg, k
      logical products(nlegborn)
      flavours = merge(0, idup(:nlegborn), idup(:nlegborn) .eq. 21)
      c => find_channel(nlegborn, flavours)
      q(:, :c%n) = kn_cmpborn(:, c%legs(:c%n))
      call bornite_pick_colour_flow(c%process, 1, q, random(), tags,
     &     status)
      call require(status)
      icolup(:, :nlegborn) = 0
      icolup(:, c%legs(:c%n)) = tags(:, :c%n)
c     A top has the one line that does not end among its products.
      do k = 1, c%n_tops
         top = c%tops(k)
         products = [(is_within(leg, top), leg = 1, nlegborn)]
         products(top) = .false.
         do leg = 1, nlegborn
            if (.not. products(leg)) cycle
            where (icolup(:, leg) .ne. 0 .and. .not. [
     &           any(products .and. icolup(2, :nlegborn) .eq.
     &           icolup(1, leg)),
     &           any(products .and. icolup(1, :nlegborn) .eq.
     &           icolup(2, leg))]) icolup(:, top) = icolup(:, leg)
         end do
      end do
      end
