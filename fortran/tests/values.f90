!> The Fortran module against values from other programs, for one point and for a batch.
program values
  use bornite
  use testing
  implicit none
  type(bornite_model) :: model
  integer :: status

  call model%init(status)
  call check_ok(status)
  call paper_table()
  call queries()
  call terms()
  call correlators()
  call dipoles()
  call insertion()
  call model%free()

contains

  subroutine paper_table()
    type(bornite_model) :: summed
    type(bornite_process) :: process
    character(len=256) :: text
    real(dp), allocatable :: p(:, :)
    real(dp) :: expected(1), born
    integer :: rows
    call summed%init(status)
    call summed%set('average', 0, status)
    call summed%set('symmetry_factor', 0.0_dp, status)
    call open_data('paper_table.txt')
    do rows = 0, 99
      text = next_line()
      if (text == '') exit
      call process%init(summed, text, status)
      call check_ok(status)
      allocate (p(0:3, process%n_legs()))
      call read_point(p)
      call read_numbers(expected)
      call process%evaluate(p, born, status)
      call check_ok(status)
      call check_close(born, expected(1), 1e-4_dp, text)
      call process%free()
      deallocate (p)
    end do
    call check(rows == 17, 'the table has 17 rows')
    call summed%free()
  end subroutine

  subroutine queries()
    type(bornite_model) :: light
    type(bornite_process) :: process
    real(dp) :: mass, p(0:3, 6), rounded(0:3, 6, 2)
    call light%init(status)
    call light%set('mass(6)', 170.0_dp, status)
    call light%get('mass(6)', mass, status)
    call check_close(mass, 170.0_dp, 0.0_dp, 'get')
    call light%set_backend('scalar', status)
    call process%init(light, 2, [2, -2, 6, -6, 21, 21], status)
    call check_ok(status)
    call light%free()
    call check(process%n_legs() == 6 .and. process%n_incoming() == 2, 'numbers of legs')
    call check(all(process%pdg() == [2, -2, 6, -6, 21, 21]), 'pdg')
    call check_close(process%masses(), [0, 0, 170, 170, 0, 0]*1.0_dp, 0.0_dp, 'masses')
    call check(process%alpha_s_power() == 4, 'alpha_s_power')
    call check(process%alpha_power() == 0, 'alpha_power')
    call check_close(process%average_divisor(), 36.0_dp, 0.0_dp, 'average_divisor')
    call check_close(process%symmetry_divisor(), 2.0_dp, 0.0_dp, 'symmetry_divisor')
    call check(process%backend() == 'scalar', 'backend')
    call check(verify(bornite_version(), '0123456789.') == 0, 'version')

    call process%random_point(900.0_dp, 7, p, status)
    call check_close(p(0, 1) + p(0, 2), 900.0_dp, 1e-14_dp, 'the energy of a random point')
    rounded = spread(anint(10*p)/10, 3, 2)
    call process%put_on_shell(rounded, status)
    call check_close(dot(rounded(:, 3, 2), rounded(:, 3, 2)), 170.0_dp**2, 1e-12_dp, 'on shell')
    p = anint(10*p)/10
    call process%put_on_shell(p, status)
    call check_close(p(:, 5), rounded(:, 5, 2), 1e-14_dp, 'one point on shell')
    call process%free()
  end subroutine

  !> The terms of u u > u u go as alpha_s^2, alpha_s and 1, and add up to |M|^2.
  subroutine terms()
    type(bornite_process) :: process
    real(dp) :: p(0:3, 4), born, one(3), many(3, 2)
    call process%init(model, 'u u > u u QED=2', status)
    call check(process%n_terms() == 3, 'n_terms')
    call check(all(process%alpha_s_powers() == [2, 1, 0]), 'alpha_s_powers')
    call check(all(process%alpha_powers() == [0, 1, 2]), 'alpha_powers')
    call process%random_point(900.0_dp, 7, p, status)
    call process%evaluate(p, born, status)
    call process%evaluate_terms(p, one, status)
    call check_ok(status)
    call check_close(sum(one), born, 1e-13_dp, 'the sum of the terms')
    call process%evaluate_terms(spread(p, 3, 2), many, status, alpha_s=[0.118_dp, 0.236_dp])
    call check_close([many], [one, one*[4, 2, 1]], 1e-13_dp, 'terms in a batch')
    call process%evaluate_terms(p, one(:2), status)
    call check(status == BORNITE_INVALID_ARGUMENT, 'too few terms')
    call process%free()
  end subroutine

  subroutine correlators()
    real(dp), parameter :: doubled(3) = [1, 2, 1]*0.118_dp
    type(bornite_process) :: process
    real(dp) :: p(0:3, 5), born(1), colour(5, 5), emitter(1), v(0:3), spin_colour(5)
    real(dp) :: b, c(5, 5), s(0:3, 0:3, 5), out(5), accuracy, lowered(0:3)
    ! Larger than needed, so that the sections below are not contiguous.
    real(dp) :: ps(0:3, 8, 3), bs(6), cs(8, 8, 3), ss(0:3, 0:3, 5, 3), outs(5, 3), errors(3)
    call open_data('correlators.txt')
    call process%init(model, next_line(), status)
    call read_point(p)
    call read_numbers(born)
    call read_point(colour)
    call read_numbers(emitter)
    call read_numbers(v)
    call read_numbers(spin_colour)

    call process%correlators(p, status, b, c, s)
    call check_ok(status)
    call check_close(b, born(1), 1e-10_dp, 'born')
    call check_close([c], [colour], 1e-10_dp, 'colour')
    ! T_i.T_i = 3 for a gluon, so the diagonal spin-colour correlator holds the spin tensor.
    lowered = [v(0), -v(1:)]
    call check_close(3*sum(lowered*matmul(s(:, :, 5), lowered)), spin_colour(5), 1e-10_dp, 'spin')
    call process%spin_colour_correlators(p, nint(emitter(1)) + 1, v, out, status)
    call check_close(out, spin_colour, 1e-10_dp, 'spin and colour')
    call process%evaluate(p, b, status, alpha_s=doubled(2), accuracy=accuracy)
    call check_close(b, 8*born(1), 1e-10_dp, 'alpha_s')
    call check(0 <= accuracy .and. accuracy < 1e-10_dp, 'accuracy')

    ps(:, :5, :) = spread(p, 3, 3)
    bs = 0
    cs = 0
    call process%evaluate(ps(:, :5, :), bs(::2), status, doubled)
    call check_close(bs, [1, 0, 8, 0, 1, 0]*born(1), 1e-10_dp, 'a batch')
    call process%evaluate(ps(:, :5, :), bs(:3), status, accuracy=errors)
    call check_close(bs(:3), [1, 1, 1]*born(1), 1e-10_dp, 'a batch with accuracy')
    call check(all(0 <= errors .and. errors < 1e-10_dp), 'accuracies')
    call process%correlators(ps(:, :5, :), status, colour=cs(:5, :5, :), alpha_s=doubled)
    call check_close([cs(:5, :5, 2)], [8*colour], 1e-10_dp, 'colour in a batch')
    call process%correlators(ps(:, :5, :), status, spin=ss)
    call check_close([ss(:, :, :, 3)], [s], 1e-12_dp, 'spin in a batch')
    call process%spin_colour_correlators(ps(:, :5, :), 5, spread(v, 2, 3), outs, status, doubled)
    call check_close(outs(:, 2), 8*spin_colour, 1e-10_dp, 'spin and colour in a batch')
    call process%evaluate(ps(:, :5, :0), bs(:0), status)
    call check_ok(status)
    call process%free()
  end subroutine

  subroutine dipoles()
    type(bornite_process) :: process
    type(bornite_dipoles) :: set
    real(dp) :: p(0:3, 5), real(1), count(1), row(4), expected(12)
    real(dp) :: r, values(12), mapped(0:3, 4, 12), difference
    real(dp) :: rs(2), valuess(12, 2), mappeds(0:3, 4, 12, 2)
    integer :: legs(3, 12), born_pdg(4), selected(12), d, k
    call open_data('dipoles.txt')
    call process%init(model, next_line(), status)
    call set%init(process, status)
    call check_ok(status)
    call process%free()
    call read_point(p)
    call read_numbers(real)
    call read_numbers(count)
    call check(set%count() == nint(count(1)), 'the number of dipoles')
    do d = 1, 12
      call set%legs(d, legs(1, d), legs(2, d), legs(3, d), born_pdg, status)
      call check(all(born_pdg == [21, 21, 6, -6]), 'the Born of a dipole')
    end do
    expected = 0
    do k = 1, 12
      call read_numbers(row)
      do d = 1, 12
        if (all(legs(:, d) == nint(row(:3)) + 1)) expected(d) = row(4)
      end do
    end do

    call set%evaluate(p, status, r, values, mapped)
    call check_ok(status)
    call check_close([r, values], [real, expected], 1e-9_dp, 'dipoles')
    call check_close([sum(mapped(:, 1:2, :), 2)], [sum(mapped(:, 3:4, :), 2)], 1e-13_dp, 'mapped')
    selected = [(modulo(d, 2), d=1, 12)]
    call set%evaluate_selected(p, selected, status, values=values)
    call check_close(values, expected*selected, 1e-9_dp, 'selected dipoles')
    call set%subtracted(p, difference, status)
    call check_close(difference, real(1) - sum(expected), 1e-8_dp, 'real minus dipoles')

    associate (ps => spread(p, 3, 2), both => reshape([selected, 1 - selected], [12, 2]))
      call set%evaluate(ps, status, mapped=mappeds)
      call check_close([mappeds(:, :, :, 2)], [mapped], 1e-14_dp, 'mapped in a batch')
      call set%evaluate(ps, status, rs, valuess, alpha_s=[0.118_dp, 0.236_dp])
      call check_close([rs(2), valuess(:, 2)], 8*[real, expected], 1e-9_dp, 'a batch of dipoles')
      call set%evaluate_selected(ps, both, status, rs, valuess)
      call check_close(valuess(:, 2), expected*(1 - selected), 1e-9_dp, 'selected in a batch')
      call set%subtracted(ps, rs, status, both)
      call check_close(rs, real(1) - matmul(expected, both), 1e-8_dp, 'subtracted in a batch')
    end associate
    call set%free()
  end subroutine

  subroutine insertion()
    integer, parameter :: steps = 400
    type(bornite_process) :: process
    real(dp) :: p(0:3, 4), i_row(4), kp_row(4), out(3), outs(3, 2), one(-6:6), single, total
    real(dp) :: t(steps), x(steps), unshifted(steps)
    real(dp), allocatable :: shifted(:, :)
    integer :: k
    call open_data('insertion.txt')
    call process%init(model, next_line(), status)
    call read_point(p)
    call read_numbers(i_row)
    call read_numbers(kp_row)
    call process%insertion_i(p, i_row(1), out, status)
    call check_ok(status)
    call check_close(out, i_row(2:), 1e-9_dp, 'I')
    call process%insertion_i(spread(p, 3, 2), [1.0_dp, i_row(1)], outs, status)
    call check_close(outs(:, 2), i_row(2:), 1e-9_dp, 'I in a batch')

    allocate (shifted(-6:6, steps))
    associate (mu_f => kp_row(1), beam => nint(kp_row(2)) + 1, eta => kp_row(3))
      ! The midpoint rule in t, where 1 - x = (1 - eta) t^3 tames the end point.
      t = [((k - 0.5_dp)/steps, k=1, steps)]
      x = 1 - (1 - eta)*t**3
      call process%insertion_kp(spread(p, 3, steps), spread(mu_f, 1, steps), beam, &
                                spread(eta, 1, steps), x, shifted, unshifted, status)
      call check_ok(status)
      total = 0
      do k = 1, steps
        one = densities(eta)
        total = total + 3*(1 - eta)*t(k)**2/steps* &
                (sum(shifted(:, k)*densities(eta/x(k))) + unshifted(k)*one(0))
      end do
      call check_close(total, kp_row(4), 1e-4_dp, 'K + P')
      call process%insertion_kp(p, mu_f, beam, eta, x(300), one, single, status)
      call check_close([one, single], [shifted(:, 300), unshifted(300)], 1e-12_dp, 'K + P at one x')
    end associate
    call process%free()
  end subroutine

  !> The toy densities of insertion.txt.
  pure function densities(x) result(f)
    real(dp), intent(in) :: x
    real(dp) :: f(-6:6)
    f = 0
    f(-5:-1) = 0.2_dp*x**(-1.1_dp)*(1 - x)**7
    f(0) = 2*x**(-1.1_dp)*(1 - x)**5
    f(1:5) = [1.0_dp, 2.0_dp, 0.3_dp, 0.2_dp, 0.1_dp]*x**(-0.7_dp)*(1 - x)**3
  end function

end program
