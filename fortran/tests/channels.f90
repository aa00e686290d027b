!> Sets of channels through the module, against a closed form and against their single channels.
program channels
  use bornite
  use testing
  implicit none
  type(bornite_model) :: model
  integer :: status

  call model%init(status)
  call values_and_tables()
  call picks()
  call counterterms()
  call model%free()

contains

  !> At t/s = -0.2 and g_s = 1, u d > u d is (4/9) (s^2 + u^2)/t^2.
  subroutine values_and_tables()
    real(dp), parameter :: up_down = 4*1.64_dp/(9*0.04_dp), unit_coupling = 1/(4*pi)
    real(dp), parameter :: p(0:3, 4) = reshape([real(dp) :: 500, 0, 0, 500, 500, 0, 0, -500, &
      500, 400, 0, 300, 500, -400, 0, -300], [4, 4])
    type(bornite_channels) :: set
    type(bornite_process) :: channel
    real(dp) :: values(1), table(-6:6, -6:6), tables(-6:6, -6:6, 3), colour(4, 4, 1)
    real(dp) :: poles(3), shifted(-6:6), unshifted, own(-6:6, -6:6), accuracy(3), two(2)
    integer :: codes(4)
    call set%init(model, 'p d > u d', status)
    call check_ok(status)
    call set%pdg(1, codes, status)
    call check(set%count() == 1 .and. set%n_legs() == 4 .and. all(codes == [2, 1, 2, 1]), 'legs')
    call set%evaluate(p, status, values=values, table=table, alpha_s=unit_coupling)
    call check_close([values, table(2, 1), sum(table)], spread(up_down, 1, 3), 1e-13_dp, 'values')
    call set%evaluate(spread(p, 3, 3), status, table=tables, alpha_s=[1, 2, 3]*unit_coupling)
    call check_close(tables(2, 1, :), [1, 4, 9]*up_down, 1e-13_dp, 'a batch')
    call set%evaluate(p, status, table=table, alpha_s=unit_coupling, accuracy=accuracy(1))
    call check(abs(table(2, 1)/up_down - 1) < accuracy(1) .and. accuracy(1) < 1e-11_dp, 'accuracy')
    call set%evaluate(spread(p, 3, 3), status, table=tables, accuracy=accuracy)
    call check(all(accuracy > 0 .and. accuracy < 1e-11_dp) .and. tables(2, 1, 3) > 0, 'in a batch')
    call set%correlators(p, status, colour=colour, alpha_s=unit_coupling)
    call check_close(colour(1, 1, 1), 4*up_down/3, 1e-13_dp, 'T1.T1')

    call set%process(1, channel, status)
    call channel%insertion_i(p, 91.0_dp, poles, status)
    call set%insertion_i(p, 91.0_dp, tables, status)
    call check_close(tables(2, 1, :), poles, 1e-12_dp, 'I')
    call channel%insertion_kp(p, 91.0_dp, 2, 0.1_dp, 0.5_dp, shifted, unshifted, status)
    call set%insertion_kp(p, 91.0_dp, 2, 0.1_dp, 0.5_dp, table, own, status)
    call check_close([table(2, :), own(2, 1)], [shifted, unshifted], 1e-12_dp, 'K + P')

    call set%evaluate(p, status, table=table(-5:5, -5:5))
    call check_refused(status, BORNITE_INVALID_ARGUMENT, 'table')
    call set%pdg(0, codes, status)
    call check_refused(status, BORNITE_INVALID_ARGUMENT, 'index')
    call channel%free()
    call set%free()

    ! With the final quarks exchanged, t and u change places.
    call set%init(model, 2, reshape([2, 1, 1, 2, 2, 1, 2, 1], [4, 2]), status)
    call set%evaluate(p, status, values=two, alpha_s=unit_coupling)
    call check_close(two, [4*1.04_dp/(9*0.64_dp), up_down], 1e-13_dp, 'listed channels')
    call set%free()
    call set%init(model, 2, reshape([2, 1, 2, 1], [4, 1]), status, orders='QED==1')
    call check(status == BORNITE_NO_TREE_AMPLITUDE, 'their orders')
  end subroutine

  subroutine picks()
    type(bornite_channels) :: set
    type(bornite_process) :: channel
    real(dp) :: p(0:3, 4), densities(-6:6, 2, 2)
    integer :: picked(2), codes(4)
    call set%init(model, 'p p > t t~', status)
    call set%process(1, channel, status)
    call channel%random_point(1000.0_dp, 1, p, status)
    densities = 0
    densities(2, 1, 1) = 1
    densities(-2, 2, 1) = 1
    call set%pick(spread(p, 3, 2), densities, [0.5_dp, 0.5_dp], picked, status)
    call set%pdg(picked(1), codes, status)
    call check_ok(status)
    call check(all(codes == [2, -2, 6, -6]) .and. picked(2) == 0, 'the only channel with weight')
    call channel%free()
    call set%free()
  end subroutine

  !> With a soft gluon the counterterms that merge it add up to the real emission.
  subroutine counterterms()
    type(bornite_channels) :: set
    type(bornite_counterterms) :: terms
    type(bornite_process) :: channel
    real(dp) :: p(0:3, 5), real(-6:6, -6:6), difference(-6:6, -6:6, 2), accuracy(2)
    real(dp), allocatable :: tables(:, :, :), mapped(:, :, :)
    integer :: emitter, emitted, spectator, born(4), c
    integer, allocatable :: selected(:)
    call channel%init(model, 'u d > u d', status)
    call channel%random_point(1000.0_dp, 1, p(:, :4), status)
    call channel%free()
    p(:, 5) = [3, 1, 2, 2]*1e-5_dp
    call channel%init(model, 'u d > u d g', status)
    call channel%put_on_shell(p, status)
    call set%init(model, 'p d > u d j', status)
    call terms%init(set, status)
    call set%free()
    allocate (tables(-6:6, -6:6, terms%count()), mapped(0:3, 4, terms%count()))
    allocate (selected(terms%count()))
    do c = 1, terms%count()
      call terms%legs(c, emitter, emitted, spectator, born, status)
      selected(c) = merge(1, 0, emitted == 5)
    end do
    call terms%evaluate(p, status, real=real, tables=tables, mapped=mapped, selected=selected)
    call check_ok(status)
    call check_close(sum(tables(2, 1, :)), real(2, 1), 1e-5_dp, 'the soft limit')
    call check(real(2, 1) > 0, 'the first beam comes first')
    call check_close(sum(mapped(:, :2, 1), 2), sum(mapped(:, 3:, 1), 2), 1e-13_dp, 'the balance')
    call channel%random_point(1000.0_dp, 1, p, status)
    call terms%evaluate(p, status, real=real, tables=tables, selected=selected)
    real = real - sum(tables, 3)
    call terms%subtracted(p, difference(:, :, 1), status, selected=selected)
    call check_close([difference(:, :, 1)], [real], 1e-10_dp, 'real - counterterms')
    call terms%subtracted(spread(p, 3, 2), difference, status, spread(selected, 2, 2), accuracy)
    call check_close([difference(:, :, 2)], [real], 1e-10_dp, 'that in a batch')
    call check(all(accuracy > 0 .and. accuracy < 1e-8_dp), 'its accuracy')
    call terms%free()
    call channel%free()
  end subroutine
end program
