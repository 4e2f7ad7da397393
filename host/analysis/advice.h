/* The explanations of statuses that several routes to one quantity share. */
#pragma once

#define NEGATIVE_RATE "a rate of infection or transfer is negative or not a number"
#define LASTS_FOR_EVER "infection lasts for ever even without the new infections that are counted"
#define NO_ATTRACTING_STATE                                                                        \
    "the infection-free system has no attracting state near the initial one; give 'disease_free'"
#define DID_NOT_SETTLE "the infection-free system did not settle; give 'disease_free'"
