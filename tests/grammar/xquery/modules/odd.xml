<first>1</first>
