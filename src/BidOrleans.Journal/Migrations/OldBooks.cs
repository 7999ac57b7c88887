using static BidOrleans.Journal.Migrations.OldBytes;

namespace BidOrleans.Journal.Migrations;

/// <summary>Turns the books of formats 2 and 5 into today's. They had views, and no tree of accounts.</summary>
internal static class OldBooks
{
    /// <param name="bytes">The books.</param>
    /// <param name="totals">Those of their batch.</param>
    /// <param name="notices">What the log up to there shows of notices.</param>
    public static Books Read(byte[] bytes, Totals totals, NoticeBook notices)
    {
        var old = new OldBytes(bytes);
        var spend = ReadHistory(old);
        var leases = Into<LeaseBook>(
            (old.Read<long>(), 0.0, Array.ConvertAll(old.ReadArray<OldLease>(), lease => lease.Upgrade()))
        );
        var holdout = OldHoldout.Read(new(old.ReadArray<byte>()));
        var terms = new BookTerms { HoldoutSince = holdout.Book.Since };
        var books = new Books
        {
            Holdout = holdout.Book,
            Accounts = new()
            {
                Leases = leases,
                Notices = notices,
                Arms = holdout.Arms,
                Spend = Into<SpendBook>((spend, new SpendHistory(), terms)),
            },
        };
        books = old.IsAtEnd ? books : ReadRestOfFive(old, books, terms);

        Balance Reserving(Money amount) => default(Balance).With(PostingKind.Reserve, amount);
        var (shaded, heldOut) = (leases.ReservedBy(Holder.Shaded), leases.ReservedBy(Holder.HeldOut));
        var accounts = books.Accounts with
        {
            Shaded = Reserving(shaded),
            HeldOut = Reserving(heldOut),
            Campaign = Reserving(shaded + heldOut + books.Accounts.Unbilled.HeldAt(now: 0)),
        };

        return BringForward(books with { Accounts = accounts }, totals);
    }

    /// <summary>
    /// Brings books to the totals that were stored, which are the truth: an old log may have lost its oldest batches,
    /// and its sums were rounded. What no posting explains becomes an opening balance of the shaded arm, from before
    /// any flight.
    /// </summary>
    public static Books BringForward(Books books, Totals totals)
    {
        var accounts = books.Accounts;
        var adjustments = accounts.Totals.Sum.Adjustments;
        var spent = totals.Purchases.Spend - totals.ImportedSpend;
        accounts.Spend.All.Add(bidTime: 0, spent - accounts.Spend.All.In(Period.Always));
        return books with
        {
            Accounts = accounts with
            {
                Totals = new(totals with { Adjustments = adjustments }),
                Campaign = accounts.Campaign.With(PostingKind.Charge, spent - accounts.Campaign.Spent),
                Shaded = accounts.Shaded.With(
                    PostingKind.Charge,
                    spent - adjustments - accounts.HeldOut.Spent - accounts.Shaded.Spent
                ),
            },
        };
    }

    private static Books ReadRestOfFive(OldBytes old, Books books, BookTerms terms)
    {
        OldWatch.Read(old, books.Accounts.Notices);
        var (adjusted, forgottenTo, kept) = (
            old.Read<double>(),
            old.Read<long>(),
            OldBatch.ReadAdjustments(old.ReadArray<byte>())
        );
        var unbilled = ReadUnbilled(old);

        // The delays of wins are learned again.
        old.ReadArray<double>();
        Array.ForEach(old.ReadArray<long>(), _ => old.ReadArray<double>());

        return books with
        {
            Adjustments = new() { Kept = kept, ForgottenTo = forgottenTo },
            Accounts = books.Accounts with
            {
                Totals = new(default(Totals) with { Adjustments = Money.Of(adjusted) }),
                Unbilled = unbilled,
                Spend = Into<SpendBook>((books.Accounts.Spend.All, ReadHistory(old), terms)),
                Returns = ReadReturns(old),
                Days = new()
                {
                    Sums = old.ReadArray<OldDay>()
                        .ToDictionary(
                            day => (day.Day, (byte)day.Exchange),
                            day => new DaySum(
                                day.Bids,
                                PurchasesOf(day.Wins, day.Cost, day.Value),
                                Money.Of(day.Adjustments)
                            )
                        ),
                },
            },
        };
    }

    private static Purchases PurchasesOf(double wins, double spend, double value) =>
        new((long)Math.Round(wins), Money.Of(spend), Money.Of(value));

    public static SpendHistory ReadHistory(OldBytes old) =>
        new(
            old.Read<long>(),
            old.ReadArray<OldStretch>()
                .Select(each => new SpendHistory.Stretch(each.Start, each.LastBid, Money.Of(each.Amount)))
        );

    private static ReturnBook ReadReturns(OldBytes old)
    {
        var (since, all, heldOut) = (old.Read<long>(), old.Read<OldReturns>(), old.Read<OldReturns>());
        var shaded = PurchasesOf(all.Wins - heldOut.Wins, all.Spend - heldOut.Spend, all.Value - heldOut.Value);
        return Into<ReturnBook>((since, shaded, PurchasesOf(heldOut.Wins, heldOut.Spend, heldOut.Value)));
    }

    private static UnbilledBook ReadUnbilled(OldBytes old)
    {
        var sums = old.ReadArray<OldUnbilled>();
        var book = new UnbilledBook();
        foreach (var (exchange, biller) in old.ReadArray<OldBiller>().Index().Where(each => each.Item != default))
            book.Billers[(byte)exchange] = new(biller.StandsTo, biller.ReleasedTo, biller.Bills, biller.HasBilled);

        foreach (var sum in sums)
        {
            var posting = new Posting(PostingKind.Charge, new(Holder.Shaded), Money.Of(sum.Cost))
            {
                Bid = new(sum.Time) { Exchange = (byte)sum.Exchange, BillDue = sum.Due },
                AwaitsBill = true,
            };
            book.Add(posting with { Wins = sum.Wins, Value = Money.Of(sum.Value) });
            if (sum.Held > 0)
            {
                book.Add(
                    posting with
                    {
                        Kind = PostingKind.Reserve,
                        Account = new(Holder.Campaign),
                        Amount = Money.Of(sum.Held),
                    }
                );
            }
        }

        return book;
    }

    private readonly record struct OldStretch(long Start, long LastBid, double Amount);

    private readonly record struct OldDay(
        int Day,
        int Exchange,
        long Bids,
        long Wins,
        double Cost,
        double Value,
        double Adjustments
    );

    private readonly record struct OldReturns(double Wins, double Value, double Spend);

    private readonly record struct OldUnbilled(
        int Exchange,
        int Wins,
        long Due,
        long Time,
        double Cost,
        double Value,
        double Held
    );

    private readonly record struct OldBiller(long StandsTo, long ReleasedTo, int Bills, bool HasBilled);
}

internal readonly record struct OldPeriod(long Start, long End);
