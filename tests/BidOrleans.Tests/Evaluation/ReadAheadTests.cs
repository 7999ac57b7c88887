using BidOrleans.Evaluation;

namespace BidOrleans.Tests.Evaluation;

public class ReadAheadTests
{
    [Fact]
    public void A_failure_comes_after_every_item_before_it()
    {
        var read = new List<int>();
        var source = Enumerable.Range(0, 2000).Select(i => i < 1000 ? i : throw new InvalidDataException());

        Assert.Throws<InvalidDataException>(() => read.AddRange(source.Ahead(512)));

        Assert.Equal(Enumerable.Range(0, 1000), read);
    }

    [Fact]
    public void A_reader_that_leaves_early_has_closed_the_source()
    {
        var isClosed = false;
        IEnumerable<int> Endless()
        {
            try
            {
                while (true)
                    yield return 1;
            }
            finally
            {
                isClosed = true;
            }
        }

        Assert.Equal(10, Endless().Ahead(512).Take(10).Sum());
        Assert.True(isClosed);
    }
}
