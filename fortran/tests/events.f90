!> Helicities, flows and amplitudes through the Fortran module, in a host that traps
!> floating-point exceptions. In u u~ > d d~, |M|^2 is (2/9) g^4 u^2/s^2 for each of the two
!> configurations where u and d have the same helicity, and the same with t for the other two.
program events
  use bornite
  use testing
  implicit none
  real(dp), parameter :: p(0:3, 4) = reshape(real([500, 0, 0, 500, 500, 0, 0, -500, &
                                                   500, 400, 0, 300, 500, -400, 0, -300], dp), [4, 4])
  real(dp), parameter :: unit = 2*(4*pi*0.118_dp)**2/9, same = 0.64_dp*unit, other = 0.04_dp*unit
  integer, parameter :: helicities(4, 2) = reshape([1, -1, 1, -1, 1, -1, -1, 1], [4, 2])
  integer, parameter :: picks = 340
  type(bornite_model) :: model
  type(bornite_process) :: process
  real(dp) :: value, values(2), random(picks)
  real(dp), allocatable :: matrix(:, :)
  complex(dp), allocatable :: one(:), many(:, :)
  integer, allocatable :: basis(:, :, :)
  integer :: status, picked(4, picks), single(4), tags(2, 4, 2), flows, k

  call model%init(status)
  call process%init(model, 'u u~ > d d~', status)
  call check_ok(status)

  call process%evaluate_helicity(p, helicities(:, 1), value, status)
  call check_close(value, same, 1e-13_dp, 'one helicity')
  call process%evaluate_helicity(spread(p, 3, 2), helicities, values, status)
  call check_close(values, [same, other], 1e-13_dp, 'helicities in a batch')

  random = [((k - 0.5_dp)/picks, k=1, picks)]
  call process%pick_helicities(spread(p, 3, picks), random, picked, status)
  call check_ok(status)
  call check(all(picked(1, :) == -picked(2, :)), 'helicity is conserved')
  call check(count(picked(1, :) == picked(3, :)) == 320, 'helicities are picked by weight')
  call process%pick_helicities(p, random(picks), single, status)
  call check(all(single == picked(:, picks)), 'one pick of helicities')

  call process%pick_colour_flow(p, 0.5_dp, tags(:, :, 1), status)
  call check_ok(status)
  call check_flow(tags(:, :, 1))
  tags = 0
  call process%pick_colour_flow(spread(p, 3, 2), random(:2), tags, status, helicities)
  call check_flow(tags(:, :, 2))

  flows = process%n_colour_flows()
  allocate (one(flows), many(flows, 2), matrix(flows, flows), basis(2, 4, flows))
  call process%colour_matrix(matrix, status)
  call process%amplitudes(p, helicities(:, 1), one, status)
  call check_close(real(dot_product(one, matmul(matrix, one)), dp)/36, same, 1e-13_dp, 'amplitudes')
  call process%amplitudes(spread(p, 3, 2), helicities, many, status)
  one = many(:, 2)
  call check_close(real(dot_product(one, matmul(matrix, one)), dp)/36, other, 1e-13_dp, 'a batch')
  call process%colour_flows(basis, status)
  call check(count(basis(1, 1, :) == basis(1, 3, :)) == 1, 'the basis has the leading flow')

  deallocate (one, many, matrix, basis)
  call process%free()
  call model%free()

contains

  !> The gluon carries the colour of u to d, and the anticolour of u~ to d~.
  subroutine check_flow(flow)
    integer, intent(in) :: flow(2, 4)
    associate (a => flow(1, 1), b => flow(2, 2))
      call check(min(a, b) > 500 .and. a /= b .and. all([flow] == [a, 0, 0, b, a, 0, 0, b]), 'flow')
    end associate
  end subroutine

end program
