namespace BidOrleans.Engine.Ledgers;

/// <summary>Decides whether an adjustment counts.</summary>
internal static class AdjustmentRules
{
    /// <summary>The operator's clock may be this many milliseconds ahead.</summary>
    private const long ClockTolerance = 60_000;

    /// <summary>The event that books an adjustment, or none if it is a repeat.</summary>
    public static BookEvent[] Judge(Adjustment adjustment, Books books, CampaignState campaign, long now)
    {
        var (book, budget) = (books.Adjustments, campaign.Settings.Budget);
        var exchange = ExchangeName.Of(adjustment.Exchange);
        if (book.AmountOf(adjustment.Id) is { } earlier)
        {
            var isAlike =
                book.Find(adjustment.Id) is not { } kept
                || (kept.Settles, kept.ExchangeName) == (adjustment.Settles, exchange);
            return earlier == adjustment.Amount && isAlike
                ? []
                : throw Conflict(
                    "id",
                    $"Adjustment '{adjustment.Id}' has already been made, for {Amounts.Plain(earlier)}. Give another its own id."
                );
        }

        if (book.IsFull)
        {
            throw Conflict(
                "id",
                $"A campaign takes {AdjustmentBook.MaxMade:N0} adjustments, and this one has had them."
            );
        }

        var time = adjustment.Time?.ToUnixTimeMilliseconds() ?? now;
        if (time > now + ClockTolerance)
            throw Conflict("time", "An adjustment's time cannot be in the future.");
        if (time <= book.ForgottenTo)
        {
            throw Conflict(
                "time",
                "The adjustments of that time are no longer known, and this might repeat one of them."
            );
        }

        var amount = Money.Of(adjustment.Amount);
        var spent = books.Accounts.Campaign.Spent;
        if (Overdraws(amount, spent))
        {
            throw Conflict(
                "amount",
                $"The adjustment would take away more than the {Amounts.Plain(spent.ToNumber())} that has been spent."
            );
        }

        if (
            budget is not null
            && PeriodsOf(budget, time).Any(period => Overdraws(amount, books.Accounts.Spend.All.In(period)))
        )
        {
            throw Conflict(
                "time",
                "The adjustment would take away more than was spent on the day or in the flight of its time. Give it the time of the spend that it corrects."
            );
        }

        return
        [
            new SpendAdjusted(
                adjustment.Id,
                adjustment.Amount,
                Math.Min(time, now),
                adjustment.Note,
                adjustment.Settles
            )
            {
                Exchange = exchange is null ? null : NumberOf(exchange, campaign),
                ExchangeName = exchange,
            },
        ];
    }

    private static byte NumberOf(string exchange, CampaignState campaign) =>
        campaign.Exchanges.ContainsValue(exchange)
            ? campaign.Exchanges.First(known => known.Value == exchange).Key
            : throw Conflict(
                "exchange",
                $"The campaign has made no bid on '{exchange}'. Its exchanges are: {string.Join(", ", campaign.Exchanges.Values.Order(StringComparer.Ordinal).DefaultIfEmpty("none"))}."
            );

    /// <summary>A caller knows the spend only to the digits of a double, and may take all of that away.</summary>
    private static bool Overdraws(Money amount, Money spent) => amount.IsNegative && -amount > spent + (1e-12 * spent);

    /// <summary>
    /// A credit that is larger than the spend of one of these would let more than its limit be spent.
    /// </summary>
    private static IEnumerable<Period> PeriodsOf(Budget budget, long time)
    {
        if (budget.Daily is not null)
            yield return new LocalDays(budget.TimeZone).DayOf(time);
        if (budget.Start is not null && time >= budget.Flight.Start)
        {
            yield return Period.Always with
            {
                Start = budget.Flight.Start,
            };
        }
    }

    private static BidOrleansException Conflict(string field, string message) =>
        new(Refusal.Conflict, message) { Field = field };
}
