! Generated from src/ffi. Update with: BORNITE_BLESS=1 cargo test --test header
! The functions of bornite.h take arrays as addresses, so that one interface serves a scalar, an
! array and an argument that is absent.

interface
  pure type(c_ptr) function c_last_error() &
      bind(c, name='bornite_last_error')
    import
  end function

  pure type(c_ptr) function c_version() &
      bind(c, name='bornite_version')
    import
  end function

  integer(i4) function c_refuse(status, message) &
      bind(c, name='bornite_refuse')
    import
    integer(i4), value :: status
    character(kind=c_char), intent(in) :: message(*)
  end function

  integer(i4) function c_channels_init(model, process, out) &
      bind(c, name='bornite_channels_init')
    import
    type(c_ptr), value :: model
    character(kind=c_char), intent(in) :: process(*)
    type(c_ptr), intent(out) :: out
  end function

  integer(i4) function c_channels_init_pdg(model, n_in, n_legs, n_channels, pdg, orders, out) &
      bind(c, name='bornite_channels_init_pdg')
    import
    type(c_ptr), value :: model, pdg
    integer(c_size_t), value :: n_in, n_legs, n_channels
    character(kind=c_char), intent(in) :: orders(*)
    type(c_ptr), intent(out) :: out
  end function

  subroutine c_channels_free(channels) &
      bind(c, name='bornite_channels_free')
    import
    type(c_ptr), value :: channels
  end subroutine

  pure integer(c_size_t) function c_channels_count(channels) &
      bind(c, name='bornite_channels_count')
    import
    type(c_ptr), value :: channels
  end function

  pure integer(c_size_t) function c_channels_n_legs(channels) &
      bind(c, name='bornite_channels_n_legs')
    import
    type(c_ptr), value :: channels
  end function

  integer(i4) function c_channels_pdg(channels, index, pdg) &
      bind(c, name='bornite_channels_pdg')
    import
    type(c_ptr), value :: channels, pdg
    integer(c_size_t), value :: index
  end function

  integer(i4) function c_channels_process(channels, index, out) &
      bind(c, name='bornite_channels_process')
    import
    type(c_ptr), value :: channels
    integer(c_size_t), value :: index
    type(c_ptr), intent(out) :: out
  end function

  integer(i4) function c_channels_evaluate(channels, n_points, momenta, alpha_s, values, table) &
      bind(c, name='bornite_channels_evaluate')
    import
    type(c_ptr), value :: channels, momenta, alpha_s, values, table
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_channels_evaluate_with_accuracy( &
      channels, n_points, momenta, alpha_s, values, table, accuracy) &
      bind(c, name='bornite_channels_evaluate_with_accuracy')
    import
    type(c_ptr), value :: channels, momenta, alpha_s, values, table, accuracy
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_channels_correlators( &
      channels, n_points, momenta, alpha_s, born, colour, spin) &
      bind(c, name='bornite_channels_correlators')
    import
    type(c_ptr), value :: channels, momenta, alpha_s, born, colour, spin
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_channels_pick( &
      channels, n_points, momenta, alpha_s, densities, random, index) &
      bind(c, name='bornite_channels_pick')
    import
    type(c_ptr), value :: channels, momenta, alpha_s, densities, random, index
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_channels_insertion_i(channels, n_points, momenta, alpha_s, mu_r, tables) &
      bind(c, name='bornite_channels_insertion_i')
    import
    type(c_ptr), value :: channels, momenta, alpha_s, mu_r, tables
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_channels_insertion_kp( &
      channels, n_points, momenta, alpha_s, mu_f, beam, eta, x, shifted, unshifted) &
      bind(c, name='bornite_channels_insertion_kp')
    import
    type(c_ptr), value :: channels, momenta, alpha_s, mu_f, eta, x, shifted, unshifted
    integer(c_size_t), value :: n_points, beam
  end function

  integer(i4) function c_counterterms_init(real, out) &
      bind(c, name='bornite_counterterms_init')
    import
    type(c_ptr), value :: real
    type(c_ptr), intent(out) :: out
  end function

  subroutine c_counterterms_free(counterterms) &
      bind(c, name='bornite_counterterms_free')
    import
    type(c_ptr), value :: counterterms
  end subroutine

  pure integer(c_size_t) function c_counterterms_count(counterterms) &
      bind(c, name='bornite_counterterms_count')
    import
    type(c_ptr), value :: counterterms
  end function

  pure integer(c_size_t) function c_counterterms_n_legs(counterterms) &
      bind(c, name='bornite_counterterms_n_legs')
    import
    type(c_ptr), value :: counterterms
  end function

  integer(i4) function c_counterterms_legs(counterterms, index, emitter, emitted, spectator) &
      bind(c, name='bornite_counterterms_legs')
    import
    type(c_ptr), value :: counterterms
    integer(c_size_t), value :: index
    integer(c_size_t), intent(inout) :: emitter, emitted, spectator
  end function

  integer(i4) function c_counterterms_born_pdg(counterterms, index, born_pdg) &
      bind(c, name='bornite_counterterms_born_pdg')
    import
    type(c_ptr), value :: counterterms, born_pdg
    integer(c_size_t), value :: index
  end function

  integer(i4) function c_counterterms_evaluate( &
      counterterms, n_points, momenta, alpha_s, selected, real, tables, mapped) &
      bind(c, name='bornite_counterterms_evaluate')
    import
    type(c_ptr), value :: counterterms, momenta, alpha_s, selected, real, tables, mapped
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_counterterms_subtracted( &
      counterterms, n_points, momenta, alpha_s, selected, difference, accuracy) &
      bind(c, name='bornite_counterterms_subtracted')
    import
    type(c_ptr), value :: counterterms, momenta, alpha_s, selected, difference, accuracy
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_dipoles_init(real, out) &
      bind(c, name='bornite_dipoles_init')
    import
    type(c_ptr), value :: real
    type(c_ptr), intent(out) :: out
  end function

  subroutine c_dipoles_free(dipoles) &
      bind(c, name='bornite_dipoles_free')
    import
    type(c_ptr), value :: dipoles
  end subroutine

  pure integer(c_size_t) function c_dipoles_count(dipoles) &
      bind(c, name='bornite_dipoles_count')
    import
    type(c_ptr), value :: dipoles
  end function

  pure integer(c_size_t) function c_dipoles_n_legs(dipoles) &
      bind(c, name='bornite_dipoles_n_legs')
    import
    type(c_ptr), value :: dipoles
  end function

  integer(i4) function c_dipoles_legs(dipoles, index, emitter, emitted, spectator, born_pdg) &
      bind(c, name='bornite_dipoles_legs')
    import
    type(c_ptr), value :: dipoles, born_pdg
    integer(c_size_t), value :: index
    integer(c_size_t), intent(inout) :: emitter, emitted, spectator
  end function

  integer(i4) function c_dipoles_evaluate( &
      dipoles, n_points, momenta, alpha_s, real, values, mapped) &
      bind(c, name='bornite_dipoles_evaluate')
    import
    type(c_ptr), value :: dipoles, momenta, alpha_s, real, values, mapped
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_dipoles_evaluate_selected( &
      dipoles, n_points, momenta, alpha_s, selected, real, values) &
      bind(c, name='bornite_dipoles_evaluate_selected')
    import
    type(c_ptr), value :: dipoles, momenta, alpha_s, selected, real, values
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_dipoles_subtracted( &
      dipoles, n_points, momenta, alpha_s, selected, difference, accuracy) &
      bind(c, name='bornite_dipoles_subtracted')
    import
    type(c_ptr), value :: dipoles, momenta, alpha_s, selected, difference, accuracy
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_evaluate(process, n_points, momenta, alpha_s, born) &
      bind(c, name='bornite_evaluate')
    import
    type(c_ptr), value :: process, momenta, alpha_s, born
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_evaluate_terms(process, n_points, momenta, alpha_s, values) &
      bind(c, name='bornite_evaluate_terms')
    import
    type(c_ptr), value :: process, momenta, alpha_s, values
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_evaluate_with_accuracy( &
      process, n_points, momenta, alpha_s, born, accuracy) &
      bind(c, name='bornite_evaluate_with_accuracy')
    import
    type(c_ptr), value :: process, momenta, alpha_s, born, accuracy
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_correlators(process, n_points, momenta, alpha_s, born, colour, spin) &
      bind(c, name='bornite_correlators')
    import
    type(c_ptr), value :: process, momenta, alpha_s, born, colour, spin
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_spin_colour_correlators( &
      process, n_points, momenta, alpha_s, emitter, v, out) &
      bind(c, name='bornite_spin_colour_correlators')
    import
    type(c_ptr), value :: process, momenta, alpha_s, v, out
    integer(c_size_t), value :: n_points, emitter
  end function

  integer(i4) function c_evaluate_helicity(process, n_points, momenta, alpha_s, helicities, out) &
      bind(c, name='bornite_evaluate_helicity')
    import
    type(c_ptr), value :: process, momenta, alpha_s, helicities, out
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_pick_helicities(process, n_points, momenta, random, helicities) &
      bind(c, name='bornite_pick_helicities')
    import
    type(c_ptr), value :: process, momenta, random, helicities
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_pick_colour_flow(process, n_points, momenta, helicities, random, tags) &
      bind(c, name='bornite_pick_colour_flow')
    import
    type(c_ptr), value :: process, momenta, helicities, random, tags
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_amplitudes(process, n_points, momenta, alpha_s, helicities, out) &
      bind(c, name='bornite_amplitudes')
    import
    type(c_ptr), value :: process, momenta, alpha_s, helicities, out
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_spin_density(process, n_points, momenta, alpha_s, first, second, out) &
      bind(c, name='bornite_spin_density')
    import
    type(c_ptr), value :: process, momenta, alpha_s, out
    integer(c_size_t), value :: n_points, first, second
  end function

  pure integer(c_size_t) function c_n_colour_flows(process) &
      bind(c, name='bornite_n_colour_flows')
    import
    type(c_ptr), value :: process
  end function

  integer(i4) function c_colour_flows(process, tags) &
      bind(c, name='bornite_colour_flows')
    import
    type(c_ptr), value :: process, tags
  end function

  integer(i4) function c_colour_matrix(process, matrix) &
      bind(c, name='bornite_colour_matrix')
    import
    type(c_ptr), value :: process, matrix
  end function

  integer(i4) function c_insertion_i(born, n_points, momenta, alpha_s, mu_r, out) &
      bind(c, name='bornite_insertion_i')
    import
    type(c_ptr), value :: born, momenta, alpha_s, mu_r, out
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_insertion_kp( &
      born, n_points, momenta, alpha_s, mu_f, beam, eta, x, shifted, unshifted) &
      bind(c, name='bornite_insertion_kp')
    import
    type(c_ptr), value :: born, momenta, alpha_s, mu_f, eta, x, shifted, unshifted
    integer(c_size_t), value :: n_points, beam
  end function

  integer(i4) function c_model_init(out) &
      bind(c, name='bornite_model_init')
    import
    type(c_ptr), intent(out) :: out
  end function

  integer(i4) function c_model_set(model, name, value) &
      bind(c, name='bornite_model_set')
    import
    type(c_ptr), value :: model
    character(kind=c_char), intent(in) :: name(*)
    real(dp), value :: value
  end function

  integer(i4) function c_model_get(model, name, value) &
      bind(c, name='bornite_model_get')
    import
    type(c_ptr), value :: model, value
    character(kind=c_char), intent(in) :: name(*)
  end function

  integer(i4) function c_model_read_slha(model, path) &
      bind(c, name='bornite_model_read_slha')
    import
    type(c_ptr), value :: model
    character(kind=c_char), intent(in) :: path(*)
  end function

  integer(i4) function c_model_set_backend(model, name) &
      bind(c, name='bornite_model_set_backend')
    import
    type(c_ptr), value :: model
    character(kind=c_char), intent(in) :: name(*)
  end function

  subroutine c_model_free(model) &
      bind(c, name='bornite_model_free')
    import
    type(c_ptr), value :: model
  end subroutine

  pure type(c_ptr) function c_process_notes(process) &
      bind(c, name='bornite_process_notes')
    import
    type(c_ptr), value :: process
  end function

  pure type(c_ptr) function c_channels_notes(channels) &
      bind(c, name='bornite_channels_notes')
    import
    type(c_ptr), value :: channels
  end function

  pure type(c_ptr) function c_dipoles_notes(dipoles) &
      bind(c, name='bornite_dipoles_notes')
    import
    type(c_ptr), value :: dipoles
  end function

  pure type(c_ptr) function c_counterterms_notes(counterterms) &
      bind(c, name='bornite_counterterms_notes')
    import
    type(c_ptr), value :: counterterms
  end function

  integer(i4) function c_process_get(process, name, value) &
      bind(c, name='bornite_process_get')
    import
    type(c_ptr), value :: process, value
    character(kind=c_char), intent(in) :: name(*)
  end function

  integer(i4) function c_channels_get(channels, name, value) &
      bind(c, name='bornite_channels_get')
    import
    type(c_ptr), value :: channels, value
    character(kind=c_char), intent(in) :: name(*)
  end function

  integer(i4) function c_process_init(model, process, out) &
      bind(c, name='bornite_process_init')
    import
    type(c_ptr), value :: model
    character(kind=c_char), intent(in) :: process(*)
    type(c_ptr), intent(out) :: out
  end function

  integer(i4) function c_process_init_pdg(model, n_in, n_legs, pdg, out) &
      bind(c, name='bornite_process_init_pdg')
    import
    type(c_ptr), value :: model, pdg
    integer(c_size_t), value :: n_in, n_legs
    type(c_ptr), intent(out) :: out
  end function

  subroutine c_process_free(process) &
      bind(c, name='bornite_process_free')
    import
    type(c_ptr), value :: process
  end subroutine

  pure integer(c_size_t) function c_process_n_legs(process) &
      bind(c, name='bornite_process_n_legs')
    import
    type(c_ptr), value :: process
  end function

  pure integer(c_size_t) function c_process_n_incoming(process) &
      bind(c, name='bornite_process_n_incoming')
    import
    type(c_ptr), value :: process
  end function

  integer(i4) function c_process_legs(process, pdg, masses) &
      bind(c, name='bornite_process_legs')
    import
    type(c_ptr), value :: process, pdg, masses
  end function

  pure integer(c_size_t) function c_process_n_resonances(process) &
      bind(c, name='bornite_process_n_resonances')
    import
    type(c_ptr), value :: process
  end function

  integer(i4) function c_process_resonances(process, pdg, first_legs, last_legs) &
      bind(c, name='bornite_process_resonances')
    import
    type(c_ptr), value :: process, pdg
    integer(c_size_t), intent(inout) :: first_legs(*), last_legs(*)
  end function

  integer(i4) function c_process_coupling_powers(process, alpha_s_power, alpha_power) &
      bind(c, name='bornite_process_coupling_powers')
    import
    type(c_ptr), value :: process
    integer(c_size_t), intent(inout) :: alpha_s_power, alpha_power
  end function

  pure integer(c_size_t) function c_process_n_terms(process) &
      bind(c, name='bornite_process_n_terms')
    import
    type(c_ptr), value :: process
  end function

  integer(i4) function c_process_terms(process, alpha_s_powers, alpha_powers) &
      bind(c, name='bornite_process_terms')
    import
    type(c_ptr), value :: process
    integer(c_size_t), intent(inout) :: alpha_s_powers(*), alpha_powers(*)
  end function

  integer(i4) function c_process_divisors(process, average, symmetry) &
      bind(c, name='bornite_process_divisors')
    import
    type(c_ptr), value :: process, average, symmetry
  end function

  pure type(c_ptr) function c_process_backend(process) &
      bind(c, name='bornite_process_backend')
    import
    type(c_ptr), value :: process
  end function

  integer(i4) function c_random_point(process, energy, seed, momenta) &
      bind(c, name='bornite_random_point')
    import
    type(c_ptr), value :: process, momenta
    real(dp), value :: energy
    integer(c_int64_t), value :: seed
  end function

  integer(i4) function c_put_on_shell(process, n_points, momenta) &
      bind(c, name='bornite_put_on_shell')
    import
    type(c_ptr), value :: process, momenta
    integer(c_size_t), value :: n_points
  end function

  integer(i4) function c_sets_init(model, processes, out) &
      bind(c, name='bornite_sets_init')
    import
    type(c_ptr), value :: model
    character(kind=c_char), intent(in) :: processes(*)
    type(c_ptr), intent(out) :: out
  end function

  subroutine c_sets_free(sets) &
      bind(c, name='bornite_sets_free')
    import
    type(c_ptr), value :: sets
  end subroutine

  pure integer(c_size_t) function c_sets_count(sets) &
      bind(c, name='bornite_sets_count')
    import
    type(c_ptr), value :: sets
  end function

  integer(i4) function c_sets_channels(sets, index, out) &
      bind(c, name='bornite_sets_channels')
    import
    type(c_ptr), value :: sets
    integer(c_size_t), value :: index
    type(c_ptr), intent(out) :: out
  end function
end interface
