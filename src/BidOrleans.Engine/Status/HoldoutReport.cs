using BidOrleans.Learning.Proof;

namespace BidOrleans.Engine.Status;

/// <summary>Says what a holdout has shown, in figures and in words.</summary>
internal static class HoldoutReport
{
    private const string Shadow = "In shadow mode no bid is changed.";

    /// <summary>Up to this share of the auctions may be taken for outcomes that are on their way.</summary>
    private const double MostUnheard = 0.1;

    public static HoldoutStatus OfArms(in ArmSums shaded, in ArmSums heldOut)
    {
        var interval = LiftInterval.Of(shaded, heldOut);
        var lift =
            shaded.Weight > 0 && heldOut is { Weight: > 0, Mean: > 0 }
                ? (shaded.Mean / heldOut.Mean) - 1
                : default(double?);
        return new()
        {
            Lift = lift,
            Low = interval?.Low,
            High = interval?.High,
            Summary = interval is { } known ? Finding(known) : WhyNoInterval(shaded, heldOut),
            Shaded = TotalsOf(shaded),
            Holdout = TotalsOf(heldOut),
        };
    }

    public static HoldoutStatus OfShadow(Books books, long now)
    {
        var book = books.Holdout;
        var result = new CounterfactualResult(book.ShadowAt(now));
        var logged = result.Logged.Surplus;
        double? LiftOf(Earnings? ours) => logged > 0 ? (ours?.Surplus / logged) - 1 : null;

        var status = new HoldoutStatus
        {
            Lift = LiftOf(result.Estimate),
            Low = LiftOf(result.Low),
            High = LiftOf(result.High),
            Summary = "",
            Shaded = TotalsOf(default),
            Holdout = TotalsOf(books.SumsOf(Arm.Shadow)),
            AgainstLogged = new(
                LoggedSurplus: logged,
                Surplus: result.Estimate?.Surplus,
                Low: result.Low.Surplus,
                High: result.High.Surplus,
                result.EstimatedShare
            ),
        };
        return book.UnheardShare > MostUnheard
            ? WithLowBoundAlone(status, book.UnheardShare)
            : status with
            {
                Summary = $"{Shadow} {ShadowFinding(status, result)}",
            };
    }

    /// <summary>
    /// The auctions that are heard of may be the wins alone. The others can only add to what shading would have earned.
    /// </summary>
    private static HoldoutStatus WithLowBoundAlone(HoldoutStatus status, double unheardShare) =>
        status with
        {
            Lift = null,
            High = null,
            AgainstLogged = status.AgainstLogged! with { Surplus = null, High = null },
            Summary =
                $"{Shadow} There is no estimate yet, because {unheardShare:0%} of the auctions have had no outcome.",
        };

    private static ArmTotals TotalsOf(in ArmSums arm) =>
        new(arm.Auctions, (long)Math.Round(arm.Earned.Wins), arm.Earned.Spend, arm.Earned.Surplus);

    private static string Signed(double? lift) => $"{lift:+0.0%;-0.0%;0.0%}";

    private static string Finding(LiftInterval interval)
    {
        var figures =
            $"The lift is {Signed(interval.Lift)}, and with 95% confidence from {Signed(interval.Low)} to {Signed(interval.High)}.";
        if (interval.Low > 0)
            return $"It is proven that shading earns more than your own bids. {figures}";
        if (interval.High < 0)
            return $"Shading is earning less than your own bids. {figures}";
        return $"It is not yet proven that shading earns more than your own bids. {figures}";
    }

    private static string WhyNoInterval(in ArmSums shaded, in ArmSums heldOut)
    {
        if (Math.Min(shaded.Earned.Wins, heldOut.Earned.Wins) < LiftInterval.FewestWins)
            return $"Nothing is proven yet, because each arm needs at least {LiftInterval.FewestWins} wins.";
        return "There is no lift to give, because an arm has earned no surplus. A bid of the full value earns none.";
    }

    private static string ShadowFinding(HoldoutStatus status, CounterfactualResult result)
    {
        if (status.Low is null)
            return "Nothing is proven yet, because your own bids have earned no surplus to compare with.";
        if (result.IsExact)
            return $"On the auctions so far, shading would have changed your surplus by exactly {Signed(status.Lift)}.";

        var bounds =
            $"Shading would have changed your surplus by {Signed(status.Low)} to {Signed(status.High)}, so a gain is {(status.Proven ? "proven" : "not proven")}.";
        return result.WhyNoEstimate is { } reason
            ? $"{bounds} There is no estimate, because {reason}."
            : $"{bounds} The estimate is {Signed(status.Lift)}, and it rests on the {result.EstimatedShare:0%} of auctions whose outcome is not known.";
    }
}
