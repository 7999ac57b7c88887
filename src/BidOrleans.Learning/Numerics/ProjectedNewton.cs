using System.Numerics.Tensors;

namespace BidOrleans.Learning.Numerics;

/// <summary>
/// Minimises a convex function of a few variables on a convex set: each step minimises a quadratic model on the set,
/// and backtracks toward it. Stops when a step gains less than the tolerance, or at the iteration limit.
/// </summary>
internal static class ProjectedNewton
{
    private const double Tolerance = 1e-9;
    private const int MaxIterations = 60;
    private const int MaxModelIterations = 2000;
    private const int MaxHalvings = 20;

    /// <summary><paramref name="project"/> takes a point and a diagonal metric.</summary>
    public static double[] Minimize(
        Objective objective,
        Func<double[], double[][]> hessian,
        double[] start,
        Action<double[], double[]> project
    )
    {
        double[] point = [.. start],
            gradient = new double[start.Length],
            step = new double[start.Length];
        project(point, [.. start.Select(_ => 1.0)]);
        var value = objective(point, gradient);
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            var matrix = hessian(point);
            double[] diagonal = [.. matrix.Select((row, j) => row[j] + 1e-100)];
            var target = ProjectedGradient.Minimize(
                Model,
                point,
                diagonal,
                at => project(at, diagonal),
                MaxModelIterations
            );
            var reached = objective(target, gradient);
            for (var halvings = 0; !(reached < value); halvings++)
            {
                if (halvings == MaxHalvings)
                    return point;
                TensorPrimitives.Lerp(point, target, 0.5, target);
                reached = objective(target, gradient);
            }

            if (value - reached < Tolerance)
                return target;
            point = target;
            value = reached;

            double Model(double[] at, double[] slope)
            {
                TensorPrimitives.Subtract(at, point, step);
                var model = 0.0;
                for (var j = 0; j < step.Length; j++)
                {
                    var bend = TensorPrimitives.Dot<double>(matrix[j], step);
                    slope[j] = gradient[j] + bend;
                    model += step[j] * (gradient[j] + (bend / 2));
                }

                return model;
            }
        }

        return point;
    }
}
