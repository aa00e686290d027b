! The dipoles of a real-emission process with n legs. In selected(count), 0 leaves a dipole out.

subroutine dipoles_init(self, real_process, status)
  class(bornite_dipoles), intent(inout) :: self
  type(bornite_process), intent(in) :: real_process
  integer, intent(out) :: status
  status = c_dipoles_init(real_process%handle, self%handle)
  self%n = real_process%n
  self%n_dipoles = int(c_dipoles_count(self%handle))
end subroutine

impure elemental subroutine dipoles_free(self)
  class(bornite_dipoles), intent(inout) :: self
  call c_dipoles_free(self%handle)
  self%handle = c_null_ptr
  self%n_dipoles = 0
end subroutine

pure integer function dipoles_count(self)
  class(bornite_dipoles), intent(in) :: self
  dipoles_count = self%n_dipoles
end function

!> Gives the legs of one dipole, and born_pdg(n - 1): the real legs with `emitted` left out and
!> `emitter` replaced.
subroutine dipoles_legs(self, index, emitter, emitted, spectator, born_pdg, status)
  class(bornite_dipoles), intent(in) :: self
  integer, intent(in) :: index
  integer, intent(inout) :: emitter, emitted, spectator
  integer(i4), intent(inout), contiguous, target :: born_pdg(:)
  integer, intent(out) :: status
  integer(c_size_t) :: i, j, k
  call require_handle(status, self%handle)
  call require_index(status, 'index', index, self%n_dipoles)
  call require(status, 'born_pdg', shape(born_pdg), [self%n - 1])
  if (status == 0) status = c_dipoles_legs(self%handle, from_zero(index), i, j, k, &
                                           integers(born_pdg))
  if (status /= 0) return
  emitter = int(i) + 1
  emitted = int(j) + 1
  spectator = int(k) + 1
end subroutine

!> Computes those of real, values(count) and mapped(0:3, n - 1, count) that are given. For `mapped`
!> alone no amplitude is computed.
subroutine dipoles_one(self, p, status, real, values, mapped, alpha_s)
  class(bornite_dipoles), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  integer, intent(out) :: status
  real(dp), intent(inout), optional, target :: real
  real(dp), intent(inout), optional, contiguous, target :: values(:), mapped(:, :, :)
  real(dp), intent(in), optional, target :: alpha_s
  call start(status, self%handle, self%n, shape(p))
  if (present(values)) call require(status, 'values', shape(values), [self%n_dipoles])
  if (present(mapped)) &
    call require(status, 'mapped', shape(mapped), [4, self%n - 1, self%n_dipoles])
  if (status == 0) status = c_dipoles_evaluate(self%handle, one_point, reals(p), scalar(alpha_s), &
                                               scalar(real), reals(values), reals(mapped))
end subroutine

subroutine dipoles_many(self, p, status, real, values, mapped, alpha_s)
  class(bornite_dipoles), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :)
  integer, intent(out) :: status
  real(dp), intent(inout), optional, contiguous, target :: &
    real(:), values(:, :), mapped(:, :, :, :)
  real(dp), intent(in), optional, contiguous, target :: alpha_s(:)
  call start(status, self%handle, self%n, shape(p))
  call require_each(status, 'real', real, size(p, 3))
  call require_each(status, 'alpha_s', alpha_s, size(p, 3))
  if (present(values)) call require(status, 'values', shape(values), [self%n_dipoles, size(p, 3)])
  if (present(mapped)) &
    call require(status, 'mapped', shape(mapped), [4, self%n - 1, self%n_dipoles, size(p, 3)])
  if (status == 0) status = c_dipoles_evaluate(self%handle, points(p), reals(p), reals(alpha_s), &
                                               reals(real), reals(values), reals(mapped))
end subroutine

!> Evaluates the selected dipoles as `evaluate` does; the other values are 0.
subroutine selected_one(self, p, selected, status, real, values, alpha_s)
  class(bornite_dipoles), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  integer(i4), intent(in), contiguous, target :: selected(:)
  integer, intent(out) :: status
  real(dp), intent(inout), optional, target :: real
  real(dp), intent(inout), optional, contiguous, target :: values(:)
  real(dp), intent(in), optional, target :: alpha_s
  call start(status, self%handle, self%n, shape(p))
  call require(status, 'selected', shape(selected), [self%n_dipoles])
  if (present(values)) call require(status, 'values', shape(values), [self%n_dipoles])
  if (status == 0) status = c_dipoles_evaluate_selected(self%handle, one_point, reals(p), &
    scalar(alpha_s), integers(selected), scalar(real), reals(values))
end subroutine

subroutine selected_many(self, p, selected, status, real, values, alpha_s)
  class(bornite_dipoles), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :)
  integer(i4), intent(in), contiguous, target :: selected(:, :)
  integer, intent(out) :: status
  real(dp), intent(inout), optional, contiguous, target :: real(:), values(:, :)
  real(dp), intent(in), optional, contiguous, target :: alpha_s(:)
  call start(status, self%handle, self%n, shape(p))
  call require(status, 'selected', shape(selected), [self%n_dipoles, size(p, 3)])
  call require_each(status, 'real', real, size(p, 3))
  call require_each(status, 'alpha_s', alpha_s, size(p, 3))
  if (present(values)) call require(status, 'values', shape(values), [self%n_dipoles, size(p, 3)])
  if (status == 0) status = c_dipoles_evaluate_selected(self%handle, points(p), reals(p), &
    reals(alpha_s), integers(selected), reals(real), reals(values))
end subroutine

!> Computes real - sum(values) over the selected dipoles, or all, taken before rounding to double.
subroutine subtracted_one(self, p, difference, status, selected, accuracy, alpha_s)
  class(bornite_dipoles), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  real(dp), intent(inout), target :: difference
  integer, intent(out) :: status
  integer(i4), intent(in), optional, contiguous, target :: selected(:)
  real(dp), intent(inout), optional, target :: accuracy
  real(dp), intent(in), optional, target :: alpha_s
  call start(status, self%handle, self%n, shape(p))
  if (present(selected)) call require(status, 'selected', shape(selected), [self%n_dipoles])
  if (status == 0) status = c_dipoles_subtracted(self%handle, one_point, reals(p), &
    scalar(alpha_s), integers(selected), scalar(difference), scalar(accuracy))
end subroutine

subroutine subtracted_many(self, p, difference, status, selected, accuracy, alpha_s)
  class(bornite_dipoles), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :)
  real(dp), intent(inout), contiguous, target :: difference(:)
  integer, intent(out) :: status
  integer(i4), intent(in), optional, contiguous, target :: selected(:, :)
  real(dp), intent(inout), optional, contiguous, target :: accuracy(:)
  real(dp), intent(in), optional, contiguous, target :: alpha_s(:)
  call start(status, self%handle, self%n, shape(p))
  call require_each(status, 'difference', difference, size(p, 3))
  call require_each(status, 'accuracy', accuracy, size(p, 3))
  call require_each(status, 'alpha_s', alpha_s, size(p, 3))
  if (present(selected)) &
    call require(status, 'selected', shape(selected), [self%n_dipoles, size(p, 3)])
  if (status == 0) status = c_dipoles_subtracted(self%handle, points(p), reals(p), &
    reals(alpha_s), integers(selected), reals(difference), reals(accuracy))
end subroutine
