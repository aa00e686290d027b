! |M|^2 and its correlators. Without alpha_s, the model's value is taken.

!> Computes |M|^2 and, if asked for, an estimate of its relative error.
subroutine evaluate_one(self, p, born, status, alpha_s, accuracy)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  real(dp), intent(inout), target :: born
  integer, intent(out) :: status
  real(dp), intent(in), optional, target :: alpha_s
  real(dp), intent(inout), optional, target :: accuracy
  call start(status, self%handle, self%n, shape(p))
  if (status /= 0) return
  if (present(accuracy)) then
    status = c_evaluate_with_accuracy(self%handle, one_point, reals(p), scalar(alpha_s), &
                                      scalar(born), scalar(accuracy))
  else
    status = c_evaluate(self%handle, one_point, reals(p), scalar(alpha_s), scalar(born))
  end if
end subroutine

subroutine evaluate_many(self, p, born, status, alpha_s, accuracy)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :)
  real(dp), intent(inout), contiguous, target :: born(:)
  integer, intent(out) :: status
  real(dp), intent(in), optional, contiguous, target :: alpha_s(:)
  real(dp), intent(inout), optional, contiguous, target :: accuracy(:)
  call start(status, self%handle, self%n, shape(p))
  call require_each(status, 'born', born, size(p, 3))
  call require_each(status, 'alpha_s', alpha_s, size(p, 3))
  call require_each(status, 'accuracy', accuracy, size(p, 3))
  if (status /= 0) return
  if (present(accuracy)) then
    status = c_evaluate_with_accuracy(self%handle, points(p), reals(p), reals(alpha_s), &
                                      reals(born), reals(accuracy))
  else
    status = c_evaluate(self%handle, points(p), reals(p), reals(alpha_s), reals(born))
  end if
end subroutine

!> Fills values(n_terms), whose sum is |M|^2.
subroutine terms_one(self, p, values, status, alpha_s)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  real(dp), intent(inout), contiguous, target :: values(:)
  integer, intent(out) :: status
  real(dp), intent(in), optional, target :: alpha_s
  call start(status, self%handle, self%n, shape(p))
  call require(status, 'values', shape(values), [self%n_terms()])
  if (status == 0) status = c_evaluate_terms(self%handle, one_point, reals(p), scalar(alpha_s), &
                                             reals(values))
end subroutine

subroutine terms_many(self, p, values, status, alpha_s)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :)
  real(dp), intent(inout), contiguous, target :: values(:, :)
  integer, intent(out) :: status
  real(dp), intent(in), optional, contiguous, target :: alpha_s(:)
  call start(status, self%handle, self%n, shape(p))
  call require(status, 'values', shape(values), [self%n_terms(), size(p, 3)])
  call require_each(status, 'alpha_s', alpha_s, size(p, 3))
  if (status == 0) status = c_evaluate_terms(self%handle, points(p), reals(p), reals(alpha_s), &
                                             reals(values))
end subroutine

!> Computes those of born, colour(n, n) and spin(0:3, 0:3, n) that are given.
subroutine correlators_one(self, p, status, born, colour, spin, alpha_s)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  integer, intent(out) :: status
  real(dp), intent(inout), optional, target :: born
  real(dp), intent(inout), optional, contiguous, target :: colour(:, :), spin(:, :, :)
  real(dp), intent(in), optional, target :: alpha_s
  call start(status, self%handle, self%n, shape(p))
  if (present(colour)) call require(status, 'colour', shape(colour), [self%n, self%n])
  if (present(spin)) call require(status, 'spin', shape(spin), [4, 4, self%n])
  if (status == 0) status = c_correlators(self%handle, one_point, reals(p), scalar(alpha_s), &
                                          scalar(born), reals(colour), reals(spin))
end subroutine

subroutine correlators_many(self, p, status, born, colour, spin, alpha_s)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :)
  integer, intent(out) :: status
  real(dp), intent(inout), optional, contiguous, target :: &
    born(:), colour(:, :, :), spin(:, :, :, :)
  real(dp), intent(in), optional, contiguous, target :: alpha_s(:)
  call start(status, self%handle, self%n, shape(p))
  call require_each(status, 'born', born, size(p, 3))
  call require_each(status, 'alpha_s', alpha_s, size(p, 3))
  if (present(colour)) call require(status, 'colour', shape(colour), [self%n, self%n, size(p, 3)])
  if (present(spin)) call require(status, 'spin', shape(spin), [4, 4, self%n, size(p, 3)])
  if (status == 0) status = c_correlators(self%handle, points(p), reals(p), reals(alpha_s), &
                                          reals(born), reals(colour), reals(spin))
end subroutine

!> Fills out(k) = <v.M|T_i.T_k|v.M> for the gluon i = emitter and a v(0:3) with v.p_i = 0.
subroutine spin_colour_one(self, p, emitter, v, out, status, alpha_s)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :), v(:)
  integer, intent(in) :: emitter
  real(dp), intent(inout), contiguous, target :: out(:)
  integer, intent(out) :: status
  real(dp), intent(in), optional, target :: alpha_s
  call start(status, self%handle, self%n, shape(p))
  call require_index(status, 'emitter', emitter, self%n)
  call require(status, 'v', shape(v), [4])
  call require(status, 'out', shape(out), [self%n])
  if (status == 0) status = c_spin_colour_correlators(self%handle, one_point, reals(p), &
    scalar(alpha_s), from_zero(emitter), reals(v), reals(out))
end subroutine

subroutine spin_colour_many(self, p, emitter, v, out, status, alpha_s)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :), v(:, :)
  integer, intent(in) :: emitter
  real(dp), intent(inout), contiguous, target :: out(:, :)
  integer, intent(out) :: status
  real(dp), intent(in), optional, contiguous, target :: alpha_s(:)
  call start(status, self%handle, self%n, shape(p))
  call require_index(status, 'emitter', emitter, self%n)
  call require(status, 'v', shape(v), [4, size(p, 3)])
  call require(status, 'out', shape(out), [self%n, size(p, 3)])
  call require_each(status, 'alpha_s', alpha_s, size(p, 3))
  if (status == 0) status = c_spin_colour_correlators(self%handle, points(p), reals(p), &
    reals(alpha_s), from_zero(emitter), reals(v), reals(out))
end subroutine
