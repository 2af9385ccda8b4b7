package org.vantageknn.spark.internal.query;

import java.io.Serializable;

/**
 * What a query job asks of each query.
 *
 * @param selfJoin whether the queries are the indexed rows, so that none is its own neighbour
 */
public record Question(int k, double maxDistance, boolean selfJoin) implements Serializable {}
