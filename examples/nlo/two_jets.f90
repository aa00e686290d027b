! e+ e- -> 2 jets at next-to-leading order. With no veto on a third jet, the cross section is the
! Born's times 1 + alpha_s/pi. usage: two_jets [points [seed]]
program two_jets
  use bornite
  use sampling
  implicit none

  real(dp), parameter :: pi = acos(-1.0_dp), c_f = 4.0_dp/3
  real(dp), parameter :: energy = 91.188_dp, mu = 50.0_dp, alpha_s = 0.118_dp
  integer, parameter :: batch = 200

  type(bornite_model) :: model
  type(bornite_process) :: born, real_emission
  type(bornite_dipoles) :: dipoles
  real(dp) :: lowest_order, loop_and_i, real_part, error, sums(2), weights(batch), points
  integer :: status, batches, i

  batches = ceiling(argument(1, 1e5_dp, 1e4_dp)/batch)
  call seed_random_numbers(nint(argument(2, 1.0_dp, 0.0_dp)))

  call model%init(status); call check(status)
  call model%set('alpha_s', alpha_s, status); call check(status)
  call born%init(model, 'e+ e- > u u~', status); call check(status)
  call real_emission%init(model, 'e+ e- > u u~ g', status); call check(status)
  call dipoles%init(real_emission, status); call check(status)

  call two_partons(lowest_order, loop_and_i)
  sums = 0
  do i = 1, batches
    call three_partons(weights)
    sums = sums + [sum(weights), sum(weights**2)]
  end do
  points = real(batches, dp)*batch
  real_part = sums(1)/points
  error = sqrt((sums(2)/points - real_part**2)/(points - 1))

  call dipoles%free()
  call real_emission%free()
  call born%free()
  call model%free()

  associate (unit => lowest_order*alpha_s/pi)
    print '(a)', 'corrections over the Born, in units of alpha_s/pi'
    print '(a, f9.5)', 'one loop + I   ', loop_and_i/unit
    print '(a, f9.5, a, f8.5)', 'real - dipoles ', real_part/unit, ' +-', error/unit
    print '(a, f9.5, a, f8.5, a)', 'sum            ', (loop_and_i + real_part)/unit, ' +-', &
      error/unit, ', expected 1'
    if (.not. (abs(loop_and_i + real_part - unit) < 4*error .and. error < 0.02_dp*unit)) &
      error stop 'the sum is not 1 within its error'
  end associate

contains

  ! The Born and one loop + I, as means over the quark's direction. They are quadratic in its
  ! cosine, so two Gauss points are exact.
  subroutine two_partons(tree, correction)
    real(dp), intent(out) :: tree, correction
    real(dp) :: p(0:3, 4), value, insertion(3), one_loop(3), log_mu
    integer :: side

    ! The coefficients of 1/eps^2, 1/eps and 1 over the Born, with (4 pi)^eps/Gamma(1 - eps) taken
    ! out. A real calculation gets them from a one-loop program.
    log_mu = 2*log(mu/energy)
    one_loop = alpha_s/(2*pi)*c_f*[-2.0_dp, -3 - 2*log_mu, pi**2 - 8 - 3*log_mu - log_mu**2]
    tree = 0
    correction = 0
    do side = -1, 1, 2
      p(:, 1:2) = beams([0.0_dp, 0.0_dp, 1.0_dp])
      p(:, 3:4) = beams([sqrt(2.0_dp), 0.0_dp, real(side, dp)]/sqrt(3.0_dp))
      call born%evaluate(p, value, status); call check(status)
      call born%insertion_i(p, mu, insertion, status); call check(status)
      if (any(abs(insertion(1:2)/value + one_loop(1:2)) > 1e-10_dp)) &
        error stop 'the poles do not cancel'
      tree = tree + value/2
      correction = correction + (insertion(3) + one_loop(3)*value)/2
    end do
  end subroutine

  ! Real minus dipoles at random points, times their phase space over that of two partons.
  subroutine three_partons(values)
    real(dp), intent(out) :: values(batch)
    real(dp), parameter :: margin = 1e-4_dp
    real(dp) :: p(0:3, 5, batch), r(4), jacobian(batch), y1, y2, cosine, sine
    integer :: point

    do point = 1, batch
      ! y1 and y2 are the squared masses of the gluon with the quark and with the antiquark, over
      ! s. They are sampled densely near 0, where the difference is integrable but not bounded.
      ! Nothing visible comes from within margin**2 of either end.
      call random_number(r)
      r(1:2) = margin + (1 - margin - margin**2)*r(1:2)
      y1 = r(1)**2
      y2 = (1 - y1)*r(2)**2
      jacobian(point) = energy**2/(16*pi**2)*4*r(1)*r(2)*(1 - y1)*(1 - margin - margin**2)**2

      ! The antiquark goes along -z and the gluon lies in the xz plane; the beams are turned.
      cosine = 2*y2/((1 - y1)*(y1 + y2)) - 1
      sine = 2*sqrt(y1*y2*(1 - y1 - y2))/((1 - y1)*(y1 + y2))
      p(:, 4, point) = energy/2*(1 - y1)*[1.0_dp, 0.0_dp, 0.0_dp, -1.0_dp]
      p(:, 5, point) = energy/2*(y1 + y2)*[1.0_dp, sine, 0.0_dp, cosine]
      p(:, 3, point) = [energy, 0.0_dp, 0.0_dp, 0.0_dp] - p(:, 4, point) - p(:, 5, point)
      sine = 2*sqrt(r(3)*(1 - r(3)))
      p(:, 1:2, point) = beams([sine*cos(2*pi*r(4)), sine*sin(2*pi*r(4)), 2*r(3) - 1])
    end do
    call dipoles%subtracted(p, values, status); call check(status)
    values = values*jacobian
  end subroutine

  ! Two massless momenta, back to back along a unit vector.
  pure function beams(direction) result(p)
    real(dp), intent(in) :: direction(3)
    real(dp) :: p(0:3, 2)
    p(:, 1) = energy/2*[1.0_dp, direction]
    p(:, 2) = energy/2*[1.0_dp, -direction]
  end function

  subroutine seed_random_numbers(seed)
    integer, intent(in) :: seed
    integer :: length, k
    call random_seed(size=length)
    call random_seed(put=[(ieor(seed, 1000003*k), k = 1, length)])
  end subroutine

end program
