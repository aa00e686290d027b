! A set of flavour channels with n legs. A table is table(-6:6, -6:6), by the PDG codes of the first
! and the second beam's parton, with 0 for the gluon.

!> Compiles a set such as 'p p > e+ e- j j'. The model is copied.
subroutine channels_init_text(self, model, process, status)
  class(bornite_channels), intent(inout) :: self
  type(bornite_model), intent(in) :: model
  character(len=*), intent(in) :: process
  integer, intent(out) :: status
  status = c_channels_init(model%handle, c_text(process), self%handle)
  self%n = int(c_channels_n_legs(self%handle))
  self%n_channels = int(c_channels_count(self%handle))
end subroutine

!> Compiles the channels pdg(n, count), each with its n_in incoming legs first. Channels and legs
!> keep their order. `orders` is a text such as 'QED==2'; without it the lowest are taken.
subroutine channels_init_pdg(self, model, n_in, pdg, status, orders)
  class(bornite_channels), intent(inout) :: self
  type(bornite_model), intent(in) :: model
  integer, intent(in) :: n_in
  integer(i4), intent(in), contiguous, target :: pdg(:, :)
  integer, intent(out) :: status
  character(len=*), intent(in), optional :: orders
  self%handle = c_null_ptr
  status = BORNITE_OK
  ! C would read a negative count as a huge one.
  if (n_in < 0) then
    call require_index(status, 'n_in', n_in, 2)
  else if (present(orders)) then
    call compile(orders)
  else
    call compile('')
  end if
  self%n = int(c_channels_n_legs(self%handle))
  self%n_channels = int(c_channels_count(self%handle))
contains
  subroutine compile(text)
    character(len=*), intent(in) :: text
    status = c_channels_init_pdg(model%handle, int(n_in, c_size_t), size(pdg, 1, kind=c_size_t), &
      size(pdg, 2, kind=c_size_t), integers(pdg), c_text(text), self%handle)
  end subroutine
end subroutine

!> Compiles every process of a text with 'generate' and 'add process', or of a whole process card.
!> The host frees each set. After a failure there is none.
subroutine model_several(self, processes, sets, status)
  class(bornite_model), intent(in) :: self
  character(len=*), intent(in) :: processes
  type(bornite_channels), allocatable, intent(out) :: sets(:)
  integer, intent(out) :: status
  type(c_ptr) :: list
  integer :: set
  status = c_sets_init(self%handle, c_text(processes), list)
  allocate (sets(c_sets_count(list)))
  do set = 1, size(sets)
    if (status == 0) status = c_sets_channels(list, from_zero(set), sets(set)%handle)
    sets(set)%n = int(c_channels_n_legs(sets(set)%handle))
    sets(set)%n_channels = int(c_channels_count(sets(set)%handle))
  end do
  call c_sets_free(list)
end subroutine

impure elemental subroutine channels_free(self)
  class(bornite_channels), intent(inout) :: self
  call c_channels_free(self%handle)
  self%handle = c_null_ptr
  self%n = 0
  self%n_channels = 0
end subroutine

pure integer function channels_count(self)
  class(bornite_channels), intent(in) :: self
  channels_count = self%n_channels
end function

pure integer function channels_n_legs(self)
  class(bornite_channels), intent(in) :: self
  channels_n_legs = self%n
end function

!> Gives the PDG codes(n) of one channel.
subroutine channels_pdg(self, index, codes, status)
  class(bornite_channels), intent(in) :: self
  integer, intent(in) :: index
  integer(i4), intent(inout), contiguous, target :: codes(:)
  integer, intent(out) :: status
  call require_handle(status, self%handle)
  call require_index(status, 'index', index, self%n_channels)
  call require(status, 'codes', shape(codes), [self%n])
  if (status == 0) status = c_channels_pdg(self%handle, from_zero(index), integers(codes))
end subroutine

!> Gives one channel as a process, which the host frees. Only the first call for a channel compiles
!> it.
subroutine channels_process(self, index, process, status)
  class(bornite_channels), intent(in) :: self
  integer, intent(in) :: index
  type(bornite_process), intent(out) :: process
  integer, intent(out) :: status
  call require_handle(status, self%handle)
  call require_index(status, 'index', index, self%n_channels)
  if (status == 0) status = c_channels_process(self%handle, from_zero(index), process%handle)
  process%n = int(c_process_n_legs(process%handle))
end subroutine

!> Turns the tables that a call has written from C's order into Fortran's.
subroutine order_by_beam(status, tables, entries)
  integer, intent(in) :: status
  integer(c_size_t), intent(in) :: entries
  real(dp), intent(inout) :: tables(13, 13, *)
  real(dp) :: table(13, 13)
  integer(c_size_t) :: i
  if (status /= BORNITE_OK .and. status /= BORNITE_BAD_POINT) return
  do i = 1, entries/169
    table = tables(:, :, i)
    tables(:, :, i) = transpose(table)
  end do
end subroutine

!> Computes those of values(count), table and accuracy that are given. The accuracy is a bound on
!> the error of the values, relative to the largest.
subroutine channels_one(self, p, status, values, table, alpha_s, accuracy)
  class(bornite_channels), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  real(dp), intent(inout), optional, contiguous, target :: values(:)
  real(dp), intent(inout), optional, contiguous, target :: table(:, :)
  real(dp), intent(in), optional, target :: alpha_s
  real(dp), intent(inout), optional, target :: accuracy
  integer, intent(out) :: status
  call start(status, self%handle, self%n, shape(p))
  if (present(values)) call require(status, 'values', shape(values), [self%n_channels])
  if (present(table)) call require(status, 'table', shape(table), [13, 13])
  if (status /= 0) return
  if (present(accuracy)) then
    status = c_channels_evaluate_with_accuracy(self%handle, one_point, reals(p), scalar(alpha_s), &
      reals(values), reals(table), scalar(accuracy))
  else
    status = c_channels_evaluate(self%handle, one_point, reals(p), scalar(alpha_s), &
      reals(values), reals(table))
  end if
  if (present(table)) call order_by_beam(status, table, size(table, kind=c_size_t))
end subroutine

subroutine channels_many(self, p, status, values, table, alpha_s, accuracy)
  class(bornite_channels), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :)
  real(dp), intent(inout), optional, contiguous, target :: values(:, :)
  real(dp), intent(inout), optional, contiguous, target :: table(:, :, :)
  real(dp), intent(in), optional, contiguous, target :: alpha_s(:)
  real(dp), intent(inout), optional, contiguous, target :: accuracy(:)
  integer, intent(out) :: status
  call start(status, self%handle, self%n, shape(p))
  if (present(values)) call require(status, 'values', shape(values), [self%n_channels, size(p, &
    3)])
  if (present(table)) call require(status, 'table', shape(table), [13, 13, size(p, 3)])
  if (present(alpha_s)) call require(status, 'alpha_s', shape(alpha_s), [size(p, 3)])
  call require_each(status, 'accuracy', accuracy, size(p, 3))
  if (status /= 0) return
  if (present(accuracy)) then
    status = c_channels_evaluate_with_accuracy(self%handle, points(p), reals(p), reals(alpha_s), &
      reals(values), reals(table), reals(accuracy))
  else
    status = c_channels_evaluate(self%handle, points(p), reals(p), reals(alpha_s), reals(values), &
      reals(table))
  end if
  if (present(table)) call order_by_beam(status, table, size(table, kind=c_size_t))
end subroutine

!> Computes those of born(count), colour(n, n, count) and spin(0:3, 0:3, n, count) that are given.
subroutine channel_correlators_one(self, p, status, born, colour, spin, alpha_s)
  class(bornite_channels), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  real(dp), intent(inout), optional, contiguous, target :: born(:)
  real(dp), intent(inout), optional, contiguous, target :: colour(:, :, :)
  real(dp), intent(inout), optional, contiguous, target :: spin(:, :, :, :)
  real(dp), intent(in), optional, target :: alpha_s
  integer, intent(out) :: status
  call start(status, self%handle, self%n, shape(p))
  if (present(born)) call require(status, 'born', shape(born), [self%n_channels])
  if (present(colour)) call require(status, 'colour', shape(colour), [self%n, self%n, &
    self%n_channels])
  if (present(spin)) call require(status, 'spin', shape(spin), [4, 4, self%n, self%n_channels])
  if (status /= 0) return
  status = c_channels_correlators(self%handle, one_point, reals(p), scalar(alpha_s), &
    reals(born), reals(colour), reals(spin))
end subroutine

subroutine channel_correlators_many(self, p, status, born, colour, spin, alpha_s)
  class(bornite_channels), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :)
  real(dp), intent(inout), optional, contiguous, target :: born(:, :)
  real(dp), intent(inout), optional, contiguous, target :: colour(:, :, :, :)
  real(dp), intent(inout), optional, contiguous, target :: spin(:, :, :, :, :)
  real(dp), intent(in), optional, contiguous, target :: alpha_s(:)
  integer, intent(out) :: status
  call start(status, self%handle, self%n, shape(p))
  if (present(born)) call require(status, 'born', shape(born), [self%n_channels, size(p, 3)])
  if (present(colour)) call require(status, 'colour', shape(colour), [self%n, self%n, &
    self%n_channels, size(p, 3)])
  if (present(spin)) call require(status, 'spin', shape(spin), [4, 4, self%n, self%n_channels, &
    size(p, 3)])
  if (present(alpha_s)) call require(status, 'alpha_s', shape(alpha_s), [size(p, 3)])
  if (status /= 0) return
  status = c_channels_correlators(self%handle, points(p), reals(p), reals(alpha_s), reals(born), &
    reals(colour), reals(spin))
end subroutine

!> Gives a channel by |f_a f_b value|, from densities(-6:6, 2) and a random number in [0, 1]. It is
!> 0 for a point that is bad or has no weight.
subroutine pick_channel_one(self, p, densities, random, index, status, alpha_s)
  class(bornite_channels), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  real(dp), intent(in), contiguous, target :: densities(:, :)
  real(dp), intent(in), target :: random
  integer, intent(inout) :: index
  real(dp), intent(in), optional, target :: alpha_s
  integer, intent(out) :: status
  integer(c_int64_t), target :: picked
  call start(status, self%handle, self%n, shape(p))
  call require(status, 'densities', shape(densities), [13, 2])
  if (status /= 0) return
  status = c_channels_pick(self%handle, one_point, reals(p), scalar(alpha_s), reals(densities), &
    scalar(random), c_loc(picked))
  if (status == BORNITE_OK .or. status == BORNITE_BAD_POINT) index = int(picked) + 1
end subroutine

subroutine pick_channel_many(self, p, densities, random, index, status, alpha_s)
  class(bornite_channels), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :)
  real(dp), intent(in), contiguous, target :: densities(:, :, :)
  real(dp), intent(in), contiguous, target :: random(:)
  integer, intent(inout) :: index(:)
  real(dp), intent(in), optional, contiguous, target :: alpha_s(:)
  integer, intent(out) :: status
  integer(c_int64_t), target :: picked(max(1, size(p, 3)))
  call start(status, self%handle, self%n, shape(p))
  call require(status, 'densities', shape(densities), [13, 2, size(p, 3)])
  call require(status, 'random', shape(random), [size(p, 3)])
  call require(status, 'index', shape(index), [size(p, 3)])
  if (present(alpha_s)) call require(status, 'alpha_s', shape(alpha_s), [size(p, 3)])
  if (status /= 0) return
  status = c_channels_pick(self%handle, points(p), reals(p), reals(alpha_s), reals(densities), &
    reals(random), c_loc(picked))
  if (status == BORNITE_OK .or. status == BORNITE_BAD_POINT) index = int(picked(:size(p, 3))) + 1
end subroutine

!> Fills tables(-6:6, -6:6, 3): the coefficients of 1/eps^2, 1/eps and 1 in <M|I|M>.
subroutine channels_i_one(self, p, mu_r, tables, status, alpha_s)
  class(bornite_channels), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  real(dp), intent(in), target :: mu_r
  real(dp), intent(inout), contiguous, target :: tables(:, :, :)
  real(dp), intent(in), optional, target :: alpha_s
  integer, intent(out) :: status
  call start(status, self%handle, self%n, shape(p))
  call require(status, 'tables', shape(tables), [13, 13, 3])
  if (status /= 0) return
  status = c_channels_insertion_i(self%handle, one_point, reals(p), scalar(alpha_s), &
    scalar(mu_r), reals(tables))
  call order_by_beam(status, tables, size(tables, kind=c_size_t))
end subroutine

subroutine channels_i_many(self, p, mu_r, tables, status, alpha_s)
  class(bornite_channels), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :)
  real(dp), intent(in), contiguous, target :: mu_r(:)
  real(dp), intent(inout), contiguous, target :: tables(:, :, :, :)
  real(dp), intent(in), optional, contiguous, target :: alpha_s(:)
  integer, intent(out) :: status
  call start(status, self%handle, self%n, shape(p))
  call require(status, 'mu_r', shape(mu_r), [size(p, 3)])
  call require(status, 'tables', shape(tables), [13, 13, 3, size(p, 3)])
  if (present(alpha_s)) call require(status, 'alpha_s', shape(alpha_s), [size(p, 3)])
  if (status /= 0) return
  status = c_channels_insertion_i(self%handle, points(p), reals(p), reals(alpha_s), reals(mu_r), &
    reals(tables))
  call order_by_beam(status, tables, size(tables, kind=c_size_t))
end subroutine

!> Computes K + P at x for the parton on beam 1 or 2, which carries the fraction eta of its hadron.
!> In the table `shifted` that beam's index is the parton at eta/x, and in `unshifted` the Born's
!> own.
subroutine channels_kp_one(self, p, mu_f, beam, eta, x, shifted, unshifted, status, alpha_s)
  class(bornite_channels), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  real(dp), intent(in), target :: mu_f
  integer, intent(in) :: beam
  real(dp), intent(in), target :: eta
  real(dp), intent(in), target :: x
  real(dp), intent(inout), contiguous, target :: shifted(:, :)
  real(dp), intent(inout), contiguous, target :: unshifted(:, :)
  real(dp), intent(in), optional, target :: alpha_s
  integer, intent(out) :: status
  call start(status, self%handle, self%n, shape(p))
  call require_index(status, 'beam', beam, 2)
  call require(status, 'shifted', shape(shifted), [13, 13])
  call require(status, 'unshifted', shape(unshifted), [13, 13])
  if (status /= 0) return
  status = c_channels_insertion_kp(self%handle, one_point, reals(p), scalar(alpha_s), &
    scalar(mu_f), from_zero(beam), scalar(eta), scalar(x), reals(shifted), reals(unshifted))
  call order_by_beam(status, shifted, size(shifted, kind=c_size_t))
  call order_by_beam(status, unshifted, size(unshifted, kind=c_size_t))
end subroutine

subroutine channels_kp_many(self, p, mu_f, beam, eta, x, shifted, unshifted, status, alpha_s)
  class(bornite_channels), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :)
  real(dp), intent(in), contiguous, target :: mu_f(:)
  integer, intent(in) :: beam
  real(dp), intent(in), contiguous, target :: eta(:)
  real(dp), intent(in), contiguous, target :: x(:)
  real(dp), intent(inout), contiguous, target :: shifted(:, :, :)
  real(dp), intent(inout), contiguous, target :: unshifted(:, :, :)
  real(dp), intent(in), optional, contiguous, target :: alpha_s(:)
  integer, intent(out) :: status
  call start(status, self%handle, self%n, shape(p))
  call require_index(status, 'beam', beam, 2)
  call require(status, 'mu_f', shape(mu_f), [size(p, 3)])
  call require(status, 'eta', shape(eta), [size(p, 3)])
  call require(status, 'x', shape(x), [size(p, 3)])
  call require(status, 'shifted', shape(shifted), [13, 13, size(p, 3)])
  call require(status, 'unshifted', shape(unshifted), [13, 13, size(p, 3)])
  if (present(alpha_s)) call require(status, 'alpha_s', shape(alpha_s), [size(p, 3)])
  if (status /= 0) return
  status = c_channels_insertion_kp(self%handle, points(p), reals(p), reals(alpha_s), &
    reals(mu_f), from_zero(beam), reals(eta), reals(x), reals(shifted), reals(unshifted))
  call order_by_beam(status, shifted, size(shifted, kind=c_size_t))
  call order_by_beam(status, unshifted, size(unshifted, kind=c_size_t))
end subroutine
