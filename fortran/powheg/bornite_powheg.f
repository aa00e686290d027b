c     setborn, setreal and borncolour_lh of the POWHEG BOX, for any
c     process that bornite has. docs/powheg.md says how to drop it in.
c
c     It is compiled with the host, whose include files give the
c     numbers of legs, and so is in fixed form. These routines have no
c     status, and the host turns NaN into 0 without a word, so a
c     failure is printed here and ends the run.
c
c     The host asks for its flavour lists one by one, many of them at the
c     same point. The adapter notes which lists follow the first at a
c     point, their leader. When that leader next opens a point, it and
c     its followers are evaluated together, as one set of channels.

      module bornite_powheg
      implicit none
      private
      public :: channel, find_channel, evaluated, require
      public :: the_model, forget_channels, has_alpha, born_powers
      public :: probing, placeholder, is_within, put_correlations
      public :: has_top_width, set, parameter_value, values
      public :: real_value, real_with_tops
      public :: nlegborn, nlegreal
      include 'nlegborn.h'

c     These are statuses of bornite.h.
      integer, parameter :: no_tree_amplitude = 7, bad_point = 9

      integer, parameter :: int64 = selected_int_kind(18)

c     A channel is one flavour list of the host. What every call reads
c     comes first.
      type channel
c        The list is kept as the host has it, padded with zeros.
         integer :: flavours(nlegreal) = 0, length = 0
c        A real list has a channel for each decay that can radiate its last
c        parton. This is that resonance's position, or 0 for the production.
         integer :: radiator = 0
c        The number is the channel's index in `channels`.
         integer :: number = 0
c        Its results at the point with this number are at this place.
         integer :: place = 0
         integer(int64) :: point = -1
         double precision :: masses(nlegreal) = 0
c        Each decaying top has a position in the list, and this mass.
         integer :: n_tops = 0, tops(nlegreal) = 0
         double precision :: top_mass = 0
c        Each of bornite's n legs has a position in the list, and a code.
         integer :: legs(nlegreal) = 0, pdg(nlegreal) = 0, n = 0
c        The process is 0 if there is no tree amplitude. It has these
c        orders, and the power `weak` of alpha.
         integer :: process = 0, weak = 0
         character(40) :: orders = ''
c        As a leader it has the numbers of itself and its followers. Their
c        set is 0 until it is compiled, and -1 if bornite refuses it.
         integer, allocatable :: group(:)
         integer :: set = 0
c        A set is not worth its time if the last point had no follower.
         logical :: was_followed = .false.
      end type

c     The channels stand in the order of their first use, with room for
c     every list that the host can hold. A hash table has their numbers.
      integer, parameter :: most = maxprocborn + maxprocreal + maxalr
      type(channel), save, target :: channels(most)
      integer, save :: numbers(0:2*most) = 0, used = 0
c     The host repeats a cycle of calls that starts with its first list.
c     These are the numbers of the lists in the last cycle.
      integer, save :: cycle_of_calls(1024) = 1, step = 0
      integer, save :: model = 0
c     The share of bad points among the calls is watched.
      double precision, save :: calls = 0, bad = 0
      logical, save :: has_alpha = .false., has_top_width = .false.
c     The user may name the powers of alpha_s and alpha in the Born.
      integer, save :: born_powers(2) = -1

c     The last point has a number, a leader, momenta and alpha_s.
      integer(int64), save :: point = 0
      type(channel), save, pointer :: leader => null()
      double precision, save :: momenta(0:3, nlegreal), alpha_s(1)
c     The results of the leader's set have the places from 1 on, and those
c     of a list that is evaluated alone the place 0.
      double precision, allocatable, save :: values(:), colours(:)
      double precision, allocatable, save :: spins(:)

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

c     Tells whether the host is comparing flavour lists at made-up points,
c     to find those that are proportional.
      logical function probing()
      include 'pwhg_flg.h'
      probing = flg_in_smartsig
      end function

c     A probe gets this value in place of zero, for which the host would
c     take the list for an infinite multiple of any other. The value is
c     proportional to nothing else, so the list is evaluated for itself.
      double precision function placeholder()
      double precision, save :: count = 0
      count = count + 1
      placeholder = 2 + sin(count**2)
      end function

c     Tells whether an evaluation has a value. A stray bad point, such as
c     an exactly singular one, counts as zero. Many mean a wrong set-up.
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
      integer :: number
      do number = 1, used
         call bornite_process_free(channels(number)%process)
         call bornite_channels_free(channels(number)%set)
         channels(number) = channel()
      end do
      if (used .gt. 0) numbers = 0
      used = 0
      leader => null()
      end subroutine

c     Gives the channel of a flavour list, compiled on first use and again
c     when the host's masses change. The list that the last cycle had at
c     this step is tried first, which is quicker than the hash table.
      function find_channel(length, flavours, radiator) result(found)
      integer, intent(in) :: length, flavours(length), radiator
      type(channel), pointer :: found
      include 'pwhg_kn.h'
      step = min(step + 1, size(cycle_of_calls))
      found => channels(cycle_of_calls(step))
      if (.not. has_list(found, length, flavours, radiator)) then
         found => look_up(length, flavours, radiator)
         cycle_of_calls(step) = found%number
      end if
      if (found%number .eq. 1) step = 0
      if (differ(nlegreal, found%masses, kn_masses))
     &     call compile(found, kn_masses)
      end function

      logical function has_list(c, length, flavours, radiator)
      type(channel), intent(in) :: c
      integer, intent(in) :: length, flavours(length), radiator
      integer :: leg, changes
      changes = ior(c%length - length, c%radiator - radiator)
      do leg = 1, length
         changes = ior(changes, c%flavours(leg) - flavours(leg))
      end do
      has_list = changes .eq. 0
      end function

c     Tells whether two arrays differ in any bit. A comparison of the
c     numbers would take NaN for a change, or trap on it.
      logical function differ(n, first, second)
      integer, intent(in) :: n
      double precision, intent(in) :: first(n), second(n)
      integer(int64) :: changes
      integer :: i
      changes = 0
      do i = 1, n
         changes = ior(changes, ieor(transfer(first(i), changes),
     &        transfer(second(i), changes)))
      end do
      differ = changes .ne. 0
      end function

c     Finds a list in the hash table, or adds it and compiles it.
      function look_up(length, flavours, radiator) result(found)
      integer, intent(in) :: length, flavours(length), radiator
      type(channel), pointer :: found
      include 'pwhg_kn.h'
      integer :: slot, leg
      if (used .eq. most) call forget_channels()
      slot = 0
      do leg = 1, length
         slot = modulo(53*slot + flavours(leg), size(numbers))
      end do
      do while (numbers(slot) .ne. 0)
         found => channels(numbers(slot))
         if (has_list(found, length, flavours, radiator)) return
         slot = modulo(slot + 1, size(numbers))
      end do
      used = used + 1
      numbers(slot) = used
      found => channels(used)
      found%number = used
      found%length = length
      found%radiator = radiator
      found%flavours(:length) = flavours
      call compile(found, kn_masses)
      end function

c     Gives the position of the resonance that an entry comes from, or 0.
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

c     Tells whether an entry is `other`, or comes from its decay.
      logical function is_within(entry, other)
      integer, intent(in) :: entry, other
      integer :: ancestor
      ancestor = entry
      do while (ancestor .ne. other .and. ancestor .ne. 0)
         ancestor = mother(ancestor)
      end do
      is_within = ancestor .eq. other
      end function

c     Tells whether an entry is a resonance of the decay chain: a top, or
c     one in a top's decay. Any other resonance is passed over.
      logical function is_declared(flavours, entry)
      integer, intent(in) :: flavours(*), entry
      integer :: top
      is_declared = entry .gt. 0 .and. is_resonance(entry) .and.
     &     any([(abs(flavours(top)) .eq. 6 .and. is_within(entry, top),
     &     top = 3, nlegborn)])
      end function

c     Gives the declared resonance that decays into an entry, or 0.
      integer function parent(c, entry)
      type(channel), intent(in) :: c
      integer, intent(in) :: entry
      parent = merge(c%radiator, mother(entry), entry .gt. nlegborn)
      if (.not. is_declared(c%flavours, parent)) parent = 0
      end function

      subroutine compile(c, masses)
      type(channel), intent(inout) :: c
      double precision, intent(in) :: masses(nlegreal)
      integer :: leg, vertices
      call bornite_channels_free(c%set)
      c%set = 0
      c%group = [c%number]
      leader => null()
      c%masses = masses
      c%n_tops = 0
      c%top_mass = 0
      do leg = 1, c%length
         if (.not. is_resonance(leg)) cycle
         if (abs(c%flavours(leg)) .lt. 6)
     &        call give_up('the only coloured resonance is the top')
         if (abs(c%flavours(leg)) .gt. 6) cycle
         c%n_tops = c%n_tops + 1
         c%tops(c%n_tops) = leg
         if (masses(leg) .gt. 0) call set('mass(6)', masses(leg))
         c%top_mass = parameter_value('mass(6)')
c        The width sets the branching ratio, so it must be the host's own.
         if (parameter_value('width(6)') .le. 0 .or. .not.
     &        has_top_width) call give_up('a top quark that decays '//
     &        'needs a width: call bornite_powheg_set for width(6)')
      end do

c     `vertices` counts the electroweak ones that the other resonances need.
      vertices = 0
      do leg = 1, c%length
         if (is_resonance(leg) .and. .not. is_declared(c%flavours, leg))
     &        vertices = vertices + merge(2, 1, mother(leg) .eq. 0)
      end do
      c%n = 0
      call add_legs(c, 0)
      if (c%n_tops .eq. 2) call set_light_bottoms_apart(c)
      call take_masses(c)
      call compile_legs(c, vertices)
      end subroutine

c     Adds the legs of a declared resonance's decay, or of the production.
c     As in any chain, the products take their parent's place.
      recursive subroutine add_legs(c, resonance)
      type(channel), intent(inout) :: c
      integer, intent(in) :: resonance
      integer :: entry
      do entry = 1, c%length
         if (parent(c, entry) .ne. resonance) cycle
         if (is_declared(c%flavours, entry)) call add_legs(c, entry)
         if (is_resonance(entry)) cycle
         c%n = c%n + 1
         c%legs(c%n) = entry
         c%pdg(c%n) = c%flavours(entry)
         if (c%pdg(c%n) .eq. 0) c%pdg(c%n) = 21
      end do
      end subroutine

c     Gives |M|^2 of a real list whose last parton this `radiator` has emitted.
      double precision function real_value(p, flavours, radiator)
      double precision, intent(in) :: p(0:3, nlegreal)
      integer, intent(in) :: flavours(nlegreal), radiator
      type(channel), pointer :: c
      real_value = 0
      c => find_channel(nlegreal, flavours, radiator)
      if (evaluated(c, p)) real_value = values(c%place)
      end function

c     The same for a list with tops. The host subtracts in production and
c     in each decay apart. The radiator is the innermost resonance whose
c     other products lack the gluon's energy. The made-up momenta of a probe
c     tell nothing, so it gets the sum of all cases.
      double precision function real_with_tops(p, flavours)
      double precision, intent(in) :: p(0:3, nlegreal)
      integer, intent(in) :: flavours(nlegreal)
      double precision :: rest
      integer :: own, leg, radiator
      logical :: has_quark
      real_with_tops = 0
      radiator = 0
      do own = 3, nlegborn
         if (flavours(nlegreal) .ne. 0) exit
         if (.not. is_declared(flavours, own)) cycle
         rest = p(0, own)
         has_quark = .false.
         do leg = 3, nlegborn
            if (is_resonance(leg) .or. .not. is_within(leg, own)) cycle
            rest = rest - p(0, leg)
            has_quark = has_quark .or. abs(flavours(leg)) .lt. 6
         end do
         if (.not. has_quark) cycle
         if (probing()) then
            real_with_tops = real_with_tops
     &           + real_value(p, flavours, own)
         else if (rest .gt. p(0, nlegreal)/2) then
            if (is_within(own, radiator)) radiator = own
         end if
      end do
      real_with_tops = real_with_tops
     &     + real_value(p, flavours, radiator)
      end function

c     A host may have a massless b in the proton and a massive one in the
c     decays. Where partons alone make the top pair, the first is as good as
c     any light flavour that the list lacks.
      subroutine set_light_bottoms_apart(c)
      type(channel), intent(inout) :: c
      logical :: produced(c%n), light(c%n)
      integer :: pdg(c%n), leg, spare
      pdg = c%pdg(:c%n)
      produced = [(mother(c%legs(leg)) .eq. 0, leg = 1, c%n)]
      light = abs(pdg) .eq. 5 .and. c%masses(c%legs(:c%n)) .le. 0
      if (all(light .or. abs(pdg) .ne. 5)) return
      if (any(produced .and. abs(pdg) .gt. 5 .and. pdg .ne. 21)) return
      do spare = 4, 1, -1
         if (all(abs(pdg) .ne. spare)) exit
      end do
      if (spare .eq. 0) return
      where (produced .and. light) c%pdg(:c%n) = sign(spare, pdg)
      end subroutine

c     Compiles a list's process at the user's powers, or else at the lowest
c     electroweak order that has room for these vertices.
      subroutine compile_legs(c, vertices)
      type(channel), intent(inout) :: c
      integer, intent(in) :: vertices
      integer :: strong, in_decays, leg, status
c     A decay into n legs has n - 1 electroweak vertices at the Born level.
      in_decays = count([(c%legs(leg) .le. nlegborn .and.
     &     parent(c, c%legs(leg)) .ne. 0, leg = 1, c%n)]) - c%n_tops
      strong = born_powers(1)
      if (c%radiator .eq. 0) strong = strong + c%length - nlegborn
      if (born_powers(1) .lt. 0) then
         c%orders = ''
      else if (c%n_tops .eq. 0) then
         write (c%orders, '(2(a, i0))') 'QCD^2==', 2*strong,
     &        ' QED^2==', 2*born_powers(2)
      else
         write (c%orders, '(2(a, i0))') 'QCD==', strong,
     &        ' QED==', born_powers(2) - in_decays
      end if
      call compile_process(c)
      if (c%process .eq. 0) return
      call bornite_process_coupling_powers(c%process, strong, c%weak,
     &     status)
      if (born_powers(1) .lt. 0 .and. c%weak .lt. vertices + in_decays)
     &     then
         c%weak = vertices + in_decays
         write (c%orders, '(a, i0)') 'QED==', vertices
         call compile_process(c)
      end if
      if (c%process .ne. 0) call tell_notes(c%process)
      if (c%weak .gt. 0 .and. .not. has_alpha) call give_up(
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

c     Appends the text of a decay, or of the production, with its own decays.
      recursive subroutine write_part(c, resonance, text)
      type(channel), intent(in) :: c
      integer, intent(in) :: resonance
      character(*), intent(inout) :: text
      integer :: entry
      do entry = 3, c%length
         if (parent(c, entry) .ne. resonance) cycle
         if (is_declared(c%flavours, entry)) then
            text = trim(text)//code(c%flavours(entry))
         else if (.not. is_resonance(entry)) then
            text = trim(text)//
     &           code(sum(c%pdg(:c%n), c%legs(:c%n) .eq. entry))
         end if
      end do
      if (resonance .eq. 0) text = trim(text)//' '//c%orders
      do entry = 3, c%length
         if (parent(c, entry) .ne. resonance) cycle
         if (.not. is_declared(c%flavours, entry)) cycle
         text = trim(text)//', ('//code(c%flavours(entry))//' >'
         call write_part(c, entry, text)
         text = trim(text)//')'
      end do
      end subroutine

      subroutine compile_process(c)
      type(channel), intent(inout) :: c
      character(1000) :: text
      integer :: status
      text = code(c%pdg(1))//code(c%pdg(2))//' >'
      call write_part(c, 0, text)
      call bornite_process_free(c%process)
      call bornite_process_init(the_model(), text, c%process, status)
      if (status .eq. no_tree_amplitude) then
         call bornite_last_error(text)
         write (0, '(2a)') 'bornite: taken as zero: ', trim(text)
      else
         call require(status)
      end if
      end subroutine

      character(12) function code(pdg)
      integer, intent(in) :: pdg
      write (code, '(i12)') pdg
      end function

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
      subroutine take_masses(c)
      type(channel), intent(in) :: c
      character(16) :: name
      integer :: leg
      do leg = 1, c%n
         if (any(abs(c%pdg(leg)) .eq. [23, 24])) cycle
         write (name, '(a, i0, a)') 'mass(', abs(c%pdg(leg)), ')'
         call set(name, c%masses(c%legs(leg)))
      end do
      if (c%top_mass .gt. 0) call set('mass(6)', c%top_mass)
      end subroutine

c     Evaluates a list at the host's momenta p, unless its set has done
c     so, and tells whether it has a value. A Born gets its correlators
c     too. The results are at c%place.
      logical function evaluated(c, p)
      type(channel), intent(inout), target :: c
      double precision, intent(in) :: p(0:3, *)
      include 'pwhg_st.h'
      double precision :: external(0:3, nlegreal)
      integer :: status
      if (is_last_point(c, p)) then
         leader%was_followed = .true.
         if (c%point .ne. point) call follow(c)
      else
         call open_point(c, p)
      end if
      if (c%point .eq. point) then
         evaluated = .true.
         calls = calls + 1
         return
      end if
      evaluated = gathered(c, p, external)
      if (.not. evaluated) return
      c%place = 0
      if (c%length .eq. nlegborn) then
         call bornite_correlators(c%process, 1, external, st_alpha,
     &        values(0), colours(1 - c%n**2), spins(1 - 16*c%n), status)
      else
         call bornite_evaluate(c%process, 1, external, st_alpha,
     &        values(0), status)
      end if
      evaluated = accepted(status)
      end function

c     Tells whether a list is asked for at the last point, with the same
c     masses and alpha_s.
      logical function is_last_point(c, p)
      type(channel), intent(in) :: c
      double precision, intent(in) :: p(0:3, *)
      include 'pwhg_st.h'
      is_last_point = .false.
      if (.not. associated(leader)) return
      if (leader%length .ne. c%length) return
      if (differ(1, alpha_s, [st_alpha])) return
      if (differ(nlegreal, leader%masses, c%masses)) return
      if (c%length .eq. nlegborn) then
         is_last_point = .not. differ(4*nlegborn, momenta, p)
      else
         is_last_point = .not. differ(4*nlegreal, momenta, p)
      end if
      end function

c     Adds a list to the leader's group, if one set can hold both. A set
c     that is made from codes has no decays.
      subroutine follow(c)
      type(channel), intent(in) :: c
      if (c%process .eq. 0 .or. leader%process .eq. 0) return
      if (leader%set .lt. 0 .or. any(leader%group .eq. c%number)) return
      if (c%orders .ne. leader%orders .or. c%weak .ne. leader%weak
     &     .or. any(c%legs .ne. leader%legs)
     &     .or. c%n_tops + leader%n_tops .gt. 0) return
      leader%group = [leader%group, c%number]
      call bornite_channels_free(leader%set)
      leader%set = 0
      end subroutine

c     Makes a list the leader of a new point, and evaluates its set. At a
c     bad point the lists are left to be evaluated alone, so that each
c     gets its own value or its own message.
      subroutine open_point(c, p)
      type(channel), intent(inout), target :: c
      double precision, intent(in) :: p(0:3, *)
      include 'pwhg_st.h'
      double precision :: external(0:3, nlegreal)
      integer :: place, status
      logical :: expects_followers
      point = point + 1
      leader => c
      momenta(:, :c%length) = p(:, :c%length)
      alpha_s = st_alpha
      expects_followers = c%was_followed .and. size(c%group) .gt. 1
      c%was_followed = .false.
      call make_room(size(c%group))
      if (.not. expects_followers .or. probing()) return
      if (c%set .eq. 0) call compile_set(c)
      if (c%set .lt. 0) return
      external(:, :c%n) = p(:, c%legs(:c%n))
      if (c%length .eq. nlegborn) then
         call bornite_channels_correlators(c%set, 1, external, st_alpha,
     &        values(1), colours(1), spins(1), status)
      else
         call bornite_channels_values(c%set, 1, external, st_alpha,
     &        values(1), status)
      end if
      if (status .eq. bad_point) return
      call require(status)
      do place = 1, size(c%group)
         channels(c%group(place))%point = point
         channels(c%group(place))%place = place
      end do
      end subroutine

c     Gives the arrays of results room for a set of so many lists.
      subroutine make_room(lists)
      integer, intent(in) :: lists
      if (allocated(values)) then
         if (size(values) .gt. lists) return
         deallocate (values, colours, spins)
      end if
      allocate (values(0:lists))
      allocate (colours(1 - nlegborn**2:lists*nlegborn**2))
      allocate (spins(1 - 16*nlegborn:lists*16*nlegborn))
      end subroutine

c     Compiles the set of a leader. The lists work alone too, so a refusal,
c     as for a quark that has two masses in the group, costs only time.
      subroutine compile_set(c)
      type(channel), intent(inout) :: c
      integer :: pdg(c%n, size(c%group)), place, status
c     A follower may since have been compiled for other masses.
      c%group = pack(c%group, [(.not. differ(nlegreal, c%masses,
     &     channels(c%group(place))%masses), place = 1, size(c%group))])
      do place = size(c%group), 1, -1
         call take_masses(channels(c%group(place)))
         pdg(:, place) = channels(c%group(place))%pdg(:c%n)
      end do
      call bornite_channels_init_pdg(the_model(), 2, c%n, size(c%group),
     &     pdg, c%orders, c%set, status)
      if (status .ne. 0) c%set = -1
      end subroutine

c     Gathers the momenta of bornite's legs in `external`, and tells whether
c     there is a value to compute.
      logical function gathered(c, p, external)
      type(channel), intent(in) :: c
      double precision, intent(in) :: p(0:3, *)
      double precision, intent(out) :: external(0:3, nlegreal)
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
      gathered = tops_are_on_shell(c, p)
      if (.not. gathered) call count_point(.false., 'a decaying top '//
     &     'is off its mass shell; generate it on shell, or leave it '//
     &     'out of the flavour list')
      end function

      logical function tops_are_on_shell(c, p)
      type(channel), intent(in) :: c
      double precision, intent(in) :: p(0:3, *)
      double precision :: top(0:3)
      integer :: k
      tops_are_on_shell = .true.
      do k = 1, c%n_tops
         top = p(:, c%tops(k))
         if (abs(top(0)**2 - sum(top(1:)**2) - c%top_mass**2) .gt.
     &        1d-10*c%top_mass**2) tops_are_on_shell = .false.
      end do
      end function

c     Fills the host's correlators, which are zero, from a list's results.
      subroutine put_correlations(c, bornjk, bmunu)
      type(channel), intent(in) :: c
      double precision, intent(inout) :: bornjk(nlegborn, nlegborn)
      double precision, intent(inout) :: bmunu(16, nlegborn)
      integer :: j, k, colour, spin
      colour = (c%place - 1)*c%n**2
      spin = (c%place - 1)*c%n*16
      do j = 1, c%n
         if (c%pdg(j) .ne. 21 .and. c%pdg(j) .ne. 22) cycle
         do k = 1, 16
            bmunu(k, c%legs(j)) = spins(spin + 16*(j - 1) + k)
         end do
      end do
      if (c%n_tops .gt. 0) then
         call put_colours_with_tops(c, colours(colour + 1), bornjk)
         return
      end if
      do j = 1, c%n
         do k = 1, c%n
            if (k .ne. j) bornjk(c%legs(k), c%legs(j)) =
     &           -colours(colour + c%n*(j - 1) + k)
         end do
      end do
      end subroutine

c     Fills bornjk from the colour correlators of bornite's legs. A decaying
c     top has the colour charge of its products, and in its decay the
c     opposite.
      subroutine put_colours_with_tops(c, colour, bornjk)
      type(channel), intent(in) :: c
      double precision, intent(in) :: colour(c%n, c%n)
      double precision, intent(inout) :: bornjk(nlegborn, nlegborn)
      logical :: within(c%n, nlegborn)
      integer :: j, k, leg
      do j = 1, nlegborn
         within(:, j) = [(is_within(c%legs(leg), j), leg = 1, c%n)]
      end do
      do j = 1, nlegborn
         do k = 1, nlegborn
            if (j .eq. k) cycle
            if (mother(j) .eq. mother(k)) then
               bornjk(j, k) = -summed(j, k)
            else if (mother(j) .eq. k .or. mother(k) .eq. j) then
               bornjk(j, k) = summed(j, k)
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
      c => find_channel(n, flavours, 0)
      call bornite_process_get(c%process, name, value, status)
      call require(status)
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
      double precision p(0:3, nlegborn), born
      double precision bornjk(nlegborn, nlegborn)
      double precision bmunu(0:3, 0:3, nlegborn)
      integer bflav(nlegborn)
      type(channel), pointer :: c
      born = 0
      bornjk = 0
      bmunu = 0
      c => find_channel(nlegborn, bflav, 0)
      if (evaluated(c, p)) then
         born = values(c%place)
         call put_correlations(c, bornjk, bmunu)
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
      if (any(abs(rflav) .eq. 6)) then
         amp2 = real_with_tops(p, rflav)*two_pi/st_alpha
      else
         amp2 = real_value(p, rflav, 0)*two_pi/st_alpha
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
      c => find_channel(nlegborn, flavours, 0)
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
