! p p -> e+ e- + jet with all flavour channels: the Born, real minus counterterms, and I + K + P.
! It is z_jet.cpp with plain sampling in place of VEGAS: the sum must not depend on the dipoles' cut
! alpha. It runs on OpenMP threads and on MPI ranks. usage: z_jet_fortran [points [seed]]
program z_jet
  use, intrinsic :: iso_c_binding, only: c_char, c_double, c_int, c_null_char
  use bornite
  use jets
  use ranks
  use sampling
  implicit none

  interface
    integer(c_int) function nlo_choose_densities(verbose) bind(c)
      import :: c_int
      integer(c_int), value :: verbose
    end function
    subroutine nlo_densities(x, mu, f) bind(c)
      import :: c_double
      real(c_double), value :: x, mu
      real(c_double), intent(out) :: f(-6:6)
    end subroutine
    integer(c_int) function nlo_plot(path, bins, lowest, width, alphas, values) bind(c)
      import :: c_char, c_double, c_int
      character(kind=c_char), intent(in) :: path(*)
      integer(c_int), value :: bins
      real(c_double), value :: lowest, width
      real(c_double), intent(in) :: alphas(2), values(bins, 3)
    end function
  end interface

  real(dp), parameter :: mu = z_mass, bin_width = 15, alphas(2) = [1.0_dp, 0.1_dp]
  integer, parameter :: bins = 10, born_term = 1, real_term = 2, inserted_term = 3, block_size = 500
  type(bornite_model) :: model
  type(bornite_channels) :: born, real_emission
  type(bornite_counterterms) :: counterterms
  ! Histograms: the total at 0, then the bins of the leading jet's pT. By term, and by alpha.
  real(dp) :: mean(0:bins, 3, 2), variance(0:bins, 3, 2), sums(0:bins, 2), errors(0:bins, 2)
  integer :: status, blocks, seed, a, bin
  logical :: agree

  blocks = ceiling(argument(1, 1e5_dp, 1e4_dp)/block_size)
  seed = nint(argument(2, 1.0_dp, 0.0_dp))
  call start_ranks()
  if (nlo_choose_densities(merge(1, 0, rank == 0)) /= 0) error stop 2
  call model%init(status); call check(status)
  do a = 1, 2
    call model%set('dipole_alpha', alphas(a), status); call check(status)
    call born%init(model, 'p p > e+ e- j', status); call check(status)
    call real_emission%init(model, 'p p > e+ e- j j', status); call check(status)
    call counterterms%init(real_emission, status); call check(status)
    call integrate(a, mean(:, :, a), variance(:, :, a))
    call counterterms%free()
    call real_emission%free()
    call born%free()
  end do
  call model%free()

  sums = mean(:, real_term, :) + mean(:, inserted_term, :)
  errors = sqrt(variance(:, real_term, :) + variance(:, inserted_term, :))
  agree = abs(sums(0, 1) - sums(0, 2)) < 4*norm2(errors(0, :)) .and. &
          abs(mean(0, inserted_term, 1) - mean(0, inserted_term, 2)) > 4*norm2(errors(0, :))
  if (rank == 0) call report()
  call stop_ranks()
  if (.not. agree) error stop 'the sums do not agree, or their errors are too large to tell'

contains

  ! The partons follow the beams and the leptons, in real and mapped points alike.
  subroutine fill(histogram, p, value)
    real(dp), intent(inout) :: histogram(0:bins)
    real(dp), intent(in) :: p(0:, :), value
    real(dp) :: place
    place = (leading_jet(p(:, 5:)) - jet_pt)/bin_width
    if (place <= 0) return
    histogram(0) = histogram(0) + value
    if (place < bins) histogram(1 + int(place)) = histogram(1 + int(place)) + value
  end subroutine

  pure real(dp) function fold(table, f)
    real(dp), intent(in) :: table(13, 13), f(13, 2)
    fold = dot_product(f(:, 1), matmul(table, f(:, 2)))
  end function

  subroutine born_and_insertions(r, lowest, inserted)
    real(dp), intent(in) :: r(:)
    real(dp), intent(inout) :: lowest(0:bins), inserted(0:bins)
    real(dp) :: p(0:3, 5), weight, eta(2), f(13, 2), parent(13, 2), x, range, total
    real(dp) :: table(13, 13), poles(13, 13, 3), shifted(13, 13), unshifted(13, 13)
    integer :: beam, outcome
    call pair_with_partons(r, p, weight, eta)
    if (weight <= 0) return
    call nlo_densities(eta(1), mu, f(:, 1))
    call nlo_densities(eta(2), mu, f(:, 2))
    call born%evaluate(p, outcome, table=table); call check(outcome)
    call fill(lowest, p, weight*fold(table, f))
    call born%insertion_i(p, mu, poles, outcome); call check(outcome)
    total = fold(poles(:, :, 3), f)
    do beam = 1, 2
      range = -log(eta(beam))
      x = max(eta(beam), min(exp(-range*r(7)**2), 1 - 1e-9_dp))
      call born%insertion_kp(p, mu, beam, eta(beam), x, shifted, unshifted, outcome)
      call check(outcome)
      parent = f
      call nlo_densities(eta(beam)/x, mu, parent(:, beam))
      total = total + 2*r(7)*range*x*(fold(shifted, parent) + fold(unshifted, f))
    end do
    call fill(inserted, p, weight*total)
  end subroutine

  ! Each counterterm goes through the cuts, and into a bin, with its own Born momenta.
  subroutine subtracted(r, n, histogram)
    real(dp), intent(in) :: r(:)
    integer, intent(in) :: n
    real(dp), intent(inout) :: histogram(0:bins)
    real(dp) :: p(0:3, 6), mapped(0:3, 5, n), weight, xi(2), f(13, 2), table(13, 13), tables(13, 13, n)
    integer :: selected(n), c, outcome
    call pair_with_partons(r, p, weight, xi)
    if (weight <= 0) return
    call counterterms%evaluate(p, outcome, mapped=mapped); call check(outcome)
    do c = 1, n
      selected(c) = merge(1, 0, leading_jet(mapped(:, 5:, c)) > jet_pt)
    end do
    call counterterms%evaluate(p, outcome, real=table, tables=tables, selected=selected)
    call check(outcome)
    call nlo_densities(xi(1), mu, f(:, 1))
    call nlo_densities(xi(2), mu, f(:, 2))
    call fill(histogram, p, weight*fold(table, f))
    do c = 1, n
      call fill(histogram, mapped(:, :, c), -weight*fold(tables(:, :, c), f))
    end do
  end subroutine

  ! Each block has its own random numbers and the blocks are summed in order, so the result does not
  ! depend on who computed which.
  subroutine integrate(pass, means, variances)
    integer, intent(in) :: pass
    real(dp), intent(out) :: means(0:bins, 3), variances(0:bins, 3)
    real(dp), allocatable :: rows(:, :, :, :)
    real(dp) :: points
    integer :: b
    allocate (rows(0:bins, 3, 2, blocks), source=0.0_dp)
    !$omp parallel do schedule(dynamic)
    do b = 1 + rank, blocks, n_ranks
      call sample(2*b + pass, rows(:, :, 1, b), rows(:, :, 2, b))
    end do
    call add_over_ranks(rows, size(rows))
    points = real(blocks, dp)*block_size
    means = sum(rows(:, :, 1, :), 3)/points
    variances = (sum(rows(:, :, 2, :), 3)/points - means**2)/(points - 1)
  end subroutine

  subroutine sample(stream, totals, squares)
    integer, intent(in) :: stream
    real(dp), intent(inout) :: totals(0:bins, 3), squares(0:bins, 3)
    real(dp) :: r(18, block_size), one(0:bins, 3)
    integer :: point
    call draw(seed, stream, r, size(r))
    do point = 1, block_size
      one = 0
      call born_and_insertions(r(:7, point), one(:, born_term), one(:, inserted_term))
      call subtracted(r(8:, point), counterterms%count(), one(:, real_term))
      totals = totals + one
      squares = squares + one**2
    end do
  end subroutine

  subroutine report()
    character(len=*), parameter :: row = '(f5.1, 4(f11.3, " +-", f7.3, :))'
    real(dp) :: curves(bins, 3)
    integer :: term
    print '(a, /, a, 4a21)', 'in pb', 'alpha', 'Born', 'real - counterterms', 'I + K + P', &
      'sum of those two'
    do a = 1, 2
      print row, alphas(a), (mean(0, term, a), sqrt(variance(0, term, a)), term = 1, 3), &
        sums(0, a), errors(0, a)
    end do
    print '(a, 3a21)', '   pT', 'Born', 'sum, first alpha', 'sum, second alpha'
    do bin = 1, bins
      print row, jet_pt + bin_width*(bin - 1), mean(bin, born_term, 1), &
        sqrt(variance(bin, born_term, 1)), (sums(bin, a), errors(bin, a), a = 1, 2)
    end do
    print '(a, 2es25.17)', 'sums to all digits:', sums(0, :)
    curves = spread(mean(1:, born_term, 1), 2, 3)
    curves(:, 2:) = curves(:, 2:) + sums(1:, :)
    if (nlo_plot('z_jet.svg'//c_null_char, bins, jet_pt, bin_width, alphas, curves) /= 0) error stop 2
  end subroutine

end program
