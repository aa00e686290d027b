! The insertion operators of a Born process.

!> Fills out(3): the coefficients of 1/eps^2, 1/eps and 1 in <M|I|M>.
subroutine insertion_i_one(self, p, mu_r, out, status, alpha_s)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  real(dp), intent(in), target :: mu_r
  real(dp), intent(inout), contiguous, target :: out(:)
  integer, intent(out) :: status
  real(dp), intent(in), optional, target :: alpha_s
  call start(status, self%handle, self%n, shape(p))
  call require(status, 'out', shape(out), [3])
  if (status == 0) status = c_insertion_i(self%handle, one_point, reals(p), scalar(alpha_s), &
                                          scalar(mu_r), reals(out))
end subroutine

subroutine insertion_i_many(self, p, mu_r, out, status, alpha_s)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :), mu_r(:)
  real(dp), intent(inout), contiguous, target :: out(:, :)
  integer, intent(out) :: status
  real(dp), intent(in), optional, contiguous, target :: alpha_s(:)
  call start(status, self%handle, self%n, shape(p))
  call require_each(status, 'mu_r', mu_r, size(p, 3))
  call require(status, 'out', shape(out), [3, size(p, 3)])
  call require_each(status, 'alpha_s', alpha_s, size(p, 3))
  if (status == 0) status = c_insertion_i(self%handle, points(p), reals(p), reals(alpha_s), &
                                          reals(mu_r), reals(out))
end subroutine

!> Computes K + P at x, as shifted(-6:6) and unshifted, for the parton on beam 1 or 2, which carries
!> the fraction eta of its hadron.
subroutine insertion_kp_one(self, p, mu_f, beam, eta, x, shifted, unshifted, status, alpha_s)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  real(dp), intent(in), target :: mu_f, eta, x
  integer, intent(in) :: beam
  real(dp), intent(inout), contiguous, target :: shifted(:)
  real(dp), intent(inout), target :: unshifted
  integer, intent(out) :: status
  real(dp), intent(in), optional, target :: alpha_s
  call start(status, self%handle, self%n, shape(p))
  call require_index(status, 'beam', beam, n_incoming(self))
  call require(status, 'shifted', shape(shifted), [13])
  if (status == 0) status = c_insertion_kp(self%handle, one_point, reals(p), scalar(alpha_s), &
    scalar(mu_f), from_zero(beam), scalar(eta), scalar(x), reals(shifted), scalar(unshifted))
end subroutine

subroutine insertion_kp_many(self, p, mu_f, beam, eta, x, shifted, unshifted, status, alpha_s)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :), mu_f(:), eta(:), x(:)
  integer, intent(in) :: beam
  real(dp), intent(inout), contiguous, target :: shifted(:, :), unshifted(:)
  integer, intent(out) :: status
  real(dp), intent(in), optional, contiguous, target :: alpha_s(:)
  call start(status, self%handle, self%n, shape(p))
  call require_index(status, 'beam', beam, n_incoming(self))
  call require_each(status, 'mu_f', mu_f, size(p, 3))
  call require_each(status, 'eta', eta, size(p, 3))
  call require_each(status, 'x', x, size(p, 3))
  call require(status, 'shifted', shape(shifted), [13, size(p, 3)])
  call require_each(status, 'unshifted', unshifted, size(p, 3))
  call require_each(status, 'alpha_s', alpha_s, size(p, 3))
  if (status == 0) status = c_insertion_kp(self%handle, points(p), reals(p), reals(alpha_s), &
    reals(mu_f), from_zero(beam), reals(eta), reals(x), reals(shifted), reals(unshifted))
end subroutine
