/**
 * Which GPU a task has, what happens when it has none, and which cores it may borrow. Imports the
 * core and Spark's task context, and nothing of SQL.
 */
package io.sigcoeff.spark.internal.device;
