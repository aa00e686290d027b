! Helicities, colour flows and amplitudes. A helicity is -1, +1, or 0 for a Higgs or longitudinal
! boson. Colour tags are laid out as the Les Houches ICOLUP(2, n).

!> Computes |M|^2 for helicities(n).
subroutine helicity_one(self, p, helicities, out, status, alpha_s)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  integer(i4), intent(in), contiguous, target :: helicities(:)
  real(dp), intent(inout), target :: out
  integer, intent(out) :: status
  real(dp), intent(in), optional, target :: alpha_s
  call start(status, self%handle, self%n, shape(p))
  call require(status, 'helicities', shape(helicities), [self%n])
  if (status == 0) status = c_evaluate_helicity(self%handle, one_point, reals(p), &
                                                scalar(alpha_s), integers(helicities), scalar(out))
end subroutine

subroutine helicity_many(self, p, helicities, out, status, alpha_s)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :)
  integer(i4), intent(in), contiguous, target :: helicities(:, :)
  real(dp), intent(inout), contiguous, target :: out(:)
  integer, intent(out) :: status
  real(dp), intent(in), optional, contiguous, target :: alpha_s(:)
  call start(status, self%handle, self%n, shape(p))
  call require(status, 'helicities', shape(helicities), [self%n, size(p, 3)])
  call require_each(status, 'out', out, size(p, 3))
  call require_each(status, 'alpha_s', alpha_s, size(p, 3))
  if (status == 0) status = c_evaluate_helicity(self%handle, points(p), reals(p), &
                                                reals(alpha_s), integers(helicities), reals(out))
end subroutine

!> Picks helicities(n) by weight, from a random number in [0, 1].
subroutine pick_helicities_one(self, p, random, helicities, status)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  real(dp), intent(in), target :: random
  integer(i4), intent(inout), contiguous, target :: helicities(:)
  integer, intent(out) :: status
  call start(status, self%handle, self%n, shape(p))
  call require(status, 'helicities', shape(helicities), [self%n])
  if (status == 0) status = c_pick_helicities(self%handle, one_point, reals(p), scalar(random), &
                                              integers(helicities))
end subroutine

subroutine pick_helicities_many(self, p, random, helicities, status)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :), random(:)
  integer(i4), intent(inout), contiguous, target :: helicities(:, :)
  integer, intent(out) :: status
  call start(status, self%handle, self%n, shape(p))
  call require_each(status, 'random', random, size(p, 3))
  call require(status, 'helicities', shape(helicities), [self%n, size(p, 3)])
  if (status == 0) status = c_pick_helicities(self%handle, points(p), reals(p), reals(random), &
                                              integers(helicities))
end subroutine

!> Picks a leading-colour flow, tags(2, n), by weight: for helicities(n), or summed over them.
subroutine pick_flow_one(self, p, random, tags, status, helicities)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  real(dp), intent(in), target :: random
  integer(i4), intent(inout), contiguous, target :: tags(:, :)
  integer, intent(out) :: status
  integer(i4), intent(in), optional, contiguous, target :: helicities(:)
  call start(status, self%handle, self%n, shape(p))
  call require(status, 'tags', shape(tags), [2, self%n])
  if (present(helicities)) call require(status, 'helicities', shape(helicities), [self%n])
  if (status == 0) status = c_pick_colour_flow(self%handle, one_point, reals(p), &
                                               integers(helicities), scalar(random), integers(tags))
end subroutine

subroutine pick_flow_many(self, p, random, tags, status, helicities)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :), random(:)
  integer(i4), intent(inout), contiguous, target :: tags(:, :, :)
  integer, intent(out) :: status
  integer(i4), intent(in), optional, contiguous, target :: helicities(:, :)
  call start(status, self%handle, self%n, shape(p))
  call require_each(status, 'random', random, size(p, 3))
  call require(status, 'tags', shape(tags), [2, self%n, size(p, 3)])
  if (present(helicities)) &
    call require(status, 'helicities', shape(helicities), [self%n, size(p, 3)])
  if (status == 0) status = c_pick_colour_flow(self%handle, points(p), reals(p), &
                                               integers(helicities), reals(random), integers(tags))
end subroutine

!> Gives the colour-ordered amplitudes, out(n_flows), for helicities(n).
subroutine amplitudes_one(self, p, helicities, out, status, alpha_s)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  integer(i4), intent(in), contiguous, target :: helicities(:)
  complex(dp), intent(inout), contiguous, target :: out(:)
  integer, intent(out) :: status
  real(dp), intent(in), optional, target :: alpha_s
  call start(status, self%handle, self%n, shape(p))
  call require(status, 'helicities', shape(helicities), [self%n])
  call require(status, 'out', shape(out), [n_colour_flows(self)])
  if (status == 0) status = c_amplitudes(self%handle, one_point, reals(p), scalar(alpha_s), &
                                         integers(helicities), c_loc(out))
end subroutine

subroutine amplitudes_many(self, p, helicities, out, status, alpha_s)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :)
  integer(i4), intent(in), contiguous, target :: helicities(:, :)
  complex(dp), intent(inout), contiguous, target :: out(:, :)
  integer, intent(out) :: status
  real(dp), intent(in), optional, contiguous, target :: alpha_s(:)
  call start(status, self%handle, self%n, shape(p))
  call require(status, 'helicities', shape(helicities), [self%n, size(p, 3)])
  call require(status, 'out', shape(out), [n_colour_flows(self), size(p, 3)])
  call require_each(status, 'alpha_s', alpha_s, size(p, 3))
  if (status == 0) status = c_amplitudes(self%handle, points(p), reals(p), reals(alpha_s), &
                                         integers(helicities), c_loc(out))
end subroutine

!> Gives the spin density of two legs or resonances, where n + r stands for resonance r. out(b, a) is
!> the sum of M(a) M*(b), and the helicities h and h' have the index 3 (h + 1) + h' + 2.
subroutine density_one(self, p, first, second, out, status, alpha_s)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :)
  integer, intent(in) :: first, second
  complex(dp), intent(inout), contiguous, target :: out(:, :)
  integer, intent(out) :: status
  real(dp), intent(in), optional, target :: alpha_s
  call start(status, self%handle, self%n, shape(p))
  call require_index(status, 'first', first, self%n + n_resonances(self))
  call require_index(status, 'second', second, self%n + n_resonances(self))
  call require(status, 'out', shape(out), [9, 9])
  if (status == 0) status = c_spin_density(self%handle, one_point, reals(p), scalar(alpha_s), &
                                           from_zero(first), from_zero(second), c_loc(out))
end subroutine

subroutine density_many(self, p, first, second, out, status, alpha_s)
  class(bornite_process), intent(in) :: self
  real(dp), intent(in), contiguous, target :: p(:, :, :)
  integer, intent(in) :: first, second
  complex(dp), intent(inout), contiguous, target :: out(:, :, :)
  integer, intent(out) :: status
  real(dp), intent(in), optional, contiguous, target :: alpha_s(:)
  call start(status, self%handle, self%n, shape(p))
  call require_index(status, 'first', first, self%n + n_resonances(self))
  call require_index(status, 'second', second, self%n + n_resonances(self))
  call require(status, 'out', shape(out), [9, 9, size(p, 3)])
  call require_each(status, 'alpha_s', alpha_s, size(p, 3))
  if (status == 0) status = c_spin_density(self%handle, points(p), reals(p), reals(alpha_s), &
                                           from_zero(first), from_zero(second), c_loc(out))
end subroutine

!> Gives the size n_flows of the colour basis of `amplitudes`.
pure integer function n_colour_flows(self)
  class(bornite_process), intent(in) :: self
  n_colour_flows = int(c_n_colour_flows(self%handle))
end function

!> Gives the colour basis of the amplitudes, tags(2, n, n_flows).
subroutine colour_flows(self, tags, status)
  class(bornite_process), intent(in) :: self
  integer(i4), intent(inout), contiguous, target :: tags(:, :, :)
  integer, intent(out) :: status
  call require_handle(status, self%handle)
  call require(status, 'tags', shape(tags), [2, self%n, n_colour_flows(self)])
  if (status == 0) status = c_colour_flows(self%handle, integers(tags))
end subroutine

!> Gives the colour matrix of the amplitudes' basis, matrix(n_flows, n_flows).
subroutine colour_matrix(self, matrix, status)
  class(bornite_process), intent(in) :: self
  real(dp), intent(inout), contiguous, target :: matrix(:, :)
  integer, intent(out) :: status
  call require_handle(status, self%handle)
  call require(status, 'matrix', shape(matrix), [n_colour_flows(self), n_colour_flows(self)])
  if (status == 0) status = c_colour_matrix(self%handle, reals(matrix))
end subroutine
