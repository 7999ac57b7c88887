using MathNet.Numerics.Statistics;

namespace BidOrleans.Evaluation.Logs;

internal static class Ranking
{
    /// <summary>
    /// How well a score parts some items from the rest, either way round: the area under the ROC curve, from a half for
    /// not at all to 1 for perfectly.
    /// </summary>
    public static double Separation<T>(List<T> items, Func<T, bool> isChosen, Func<T, double> score)
    {
        var area = AreaUnderCurve(items, isChosen, score);
        return Math.Max(area, 1 - area);
    }

    /// <summary>The chance that a chosen item scores above another.</summary>
    public static double AreaUnderCurve<T>(List<T> items, Func<T, bool> isChosen, Func<T, double> score)
    {
        double chosen = items.Count(isChosen);
        var rankSum = items.Select(score).Ranks().Where((_, i) => isChosen(items[i])).Sum();
        return (rankSum - (chosen * (chosen + 1) / 2)) / (chosen * (items.Count - chosen));
    }

    /// <summary>1 less the size of the rank correlation, or 1 if either side does not vary.</summary>
    public static double Distance<T>(List<T> items, Func<T, double> one, Func<T, double> other)
    {
        var correlation = Correlation.Spearman(items.Select(one), items.Select(other));
        return double.IsNaN(correlation) ? 1 : 1 - Math.Abs(correlation);
    }
}
