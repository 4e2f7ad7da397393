// What the peers on Boost.odeint share.
#pragma once

#include <boost/numeric/odeint.hpp>

namespace odeint = boost::numeric::odeint;

template <class State> auto stepper(double absolute, double relative, double longest) {
    return odeint::make_controlled(absolute, relative, longest,
                                   odeint::runge_kutta_fehlberg78<State>());
}

// Unlike integrate_adaptive, this hands the step size on to the next period.
template <class Stepper, class System, class State>
void advance(Stepper &method, const System &system, State &x, double t, double end, double &step) {
    while (t < end) {
        if (step < end - t) {
            method.try_step(system, x, t, step);
            continue;
        }
        double last = end - t;
        if (method.try_step(system, x, t, last) == odeint::success)
            return;
        step = last;
    }
}
